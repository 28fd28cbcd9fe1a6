import type { Schemas } from '../../api';

/** A spreadsheet would run a cell that starts like a formula. */
function cellOf(text: string | null): string {
  const isRisky = /^[\t\r]|^[\s\p{Cc}]*[=+\-@＝＋－＠]/u.test(text ?? '') && !/^-?\d+(\.\d+)?$/.test(text ?? '');
  return `"${isRisky ? "'" : ''}${(text ?? '').replaceAll('"', '""')}"`;
}

/** With the mark by which Excel knows UTF-8. */
export function answersCsv(names: string[], rows: Schemas['TrialRow'][]): string {
  const titles = ['id', 'prompt', 'expected', ...names.flatMap((name) => [name, `${name} matches`, `${name} error`])];
  const lines = rows.map(({ custom_id: id, prompt, expected, answers }) => [
    ...[id, prompt, expected],
    ...answers.flatMap(({ text, agrees, error }) => [text, agrees === null ? '' : agrees ? 'yes' : 'no', error]),
  ]);
  return `\ufeff${[titles, ...lines].map((cells) => `${cells.map(cellOf).join(',')}\r\n`).join('')}`;
}
