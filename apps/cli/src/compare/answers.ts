// Every candidate's answers, beside the rows.
import type { TrialRowView } from '@sluice/contracts';
import { customIdOf, freeTitles, type NewCells, type Table } from '@sluice/sheets';

type Rows = AsyncGenerator<TrialRowView, undefined>;

function cellsOf({ text, error, agrees }: TrialRowView['answers'][number]): string[] {
  return [text ?? '', agrees === null ? '' : agrees ? 'yes' : 'no', error ?? (text === null ? 'Not run.' : '')];
}

export function besideTable(table: Table, names: string[], rows: Rows): AsyncIterable<string | Buffer> {
  async function* added(): AsyncGenerator<NewCells, undefined> {
    let next = (await rows.next()).value;
    for await (const { line, skipReason } of table.rows()) {
      if (next?.custom_id !== customIdOf(line)) {
        yield { line, cells: names.flatMap(() => ['', '', skipReason ?? 'Not run.']) };
        continue;
      }
      yield { line, cells: next.answers.flatMap(cellsOf) };
      next = (await rows.next()).value;
    }
  }
  const titles = names.flatMap((name) => [name, `${name} matches`, `${name} error`]);
  return table.withColumns(freeTitles(table, titles), added());
}

export async function* asJsonl(names: string[], rows: Rows): AsyncGenerator<string> {
  for await (const { custom_id: id, prompt, expected, answers } of rows) {
    const named = answers.map((answer, at) => ({ name: names[at], ...answer }));
    yield `${JSON.stringify({ custom_id: id, prompt, expected, answers: named })}\n`;
  }
}
