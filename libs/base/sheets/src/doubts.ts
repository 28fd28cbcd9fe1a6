import type { DoubtKind, SheetPreview } from '@sluice/contracts';
import { filledIn, type Header, isValue, type Row } from './table.js';
import { isBlank } from './text/index.js';

const LISTED_LINES = 10;
const TOTAL = /^((grand|sub)[ -]?)?(totals?|totale|totaal|sum|summe|gesamt|suma|razem|итого|合計|合计):?$/i;

const WHAT: Record<DoubtKind, string> = {
  hidden: 'hidden, or filtered out',
  totals: 'likely to hold totals',
  headers: 'likely to be part of the header',
  uncomputed: 'likely to have formulas that were never worked out, and read as 0',
};

function isTotals({ cells }: Row): boolean {
  const at = cells.findIndex((cell) => !isBlank(cell));
  const label = cells[at] ?? '';
  return label.length < 30 && TOTAL.test(label.trim()) && cells.slice(at + 1).every((c) => isBlank(c) || isValue(c));
}

function isHeader({ line, cells }: Row, { furtherLines, cells: titles }: Header): boolean {
  // Files that were joined together repeat it.
  const isRepeat = cells.length > 1 && cells.every((cell, column) => cell.trim() === titles[column]?.trim());
  return isRepeat || furtherLines.includes(line);
}

/** Adds what its cells say against a row to what its file does, and skips it if that was asked for. */
export function judged(row: Row, header: Header, leaveOut: DoubtKind[] = []): Row {
  if (row.cells[0] === '```' && filledIn(row) === 1)
    return { ...row, skipReason: 'Left out, since it only ends a block of code.' };
  const doubts = new Set(row.doubts);
  if (isTotals(row)) doubts.add('totals');
  if (isHeader(row, header)) doubts.add('headers');
  if (doubts.size === 0) return row;
  const kind = leaveOut.find((one) => doubts.has(one));
  return { ...row, doubts: [...doubts], skipReason: kind && `Left out, since the row is ${WHAT[kind]}.` };
}

/** Gathers the rows that may be no data, so that they can be named before they are paid for. */
export class DoubtfulRows {
  private readonly found = new Map<DoubtKind, { count: number; lines: number[] }>();

  add({ line, doubts = [] }: Row): void {
    for (const kind of doubts) {
      const rows = this.found.get(kind) ?? { count: 0, lines: [] };
      if (++rows.count <= LISTED_LINES) rows.lines.push(line);
      this.found.set(kind, rows);
    }
  }

  get views(): SheetPreview['doubts'] {
    return Array.from(this.found, ([kind, { count, lines }]) => {
      const more = count > lines.length ? ` and ${count - lines.length} more` : '';
      const subject = count === 1 ? `Row ${lines.join()} is` : `Rows ${lines.join(', ')}${more} are`;
      return { kind, count, lines, message: `${subject} ${WHAT[kind]}.` };
    });
  }
}
