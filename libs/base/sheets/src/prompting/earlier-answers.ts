import { CUT_OFF } from './answers.js';
import { columnKey } from '../column-names.js';
import type { Header, Row } from '../table.js';
import { isBlank } from '../text/index.js';

function bareTitle(title: string): string {
  return columnKey(title).replace(/^(sluice_)+/, '');
}

/** The columns that an earlier run has added to a sheet: the answer's, and then the cost and the error. */
export class EarlierAnswers {
  private constructor(
    readonly firstColumn: number,
    private readonly width: number,
  ) {}

  /**
   * They must stand together and in order, so that a person's own column of the same name is never written over. Those
   * that the prompt reads are the answers to another question.
   */
  static in({ cells }: Header, titles: string[], readColumns: number[]): EarlierAnswers | undefined {
    const [present, wanted, read] = [cells.map(bareTitle), titles.map(bareTitle), new Set(readColumns)];
    const first = present.findLastIndex((_, from) =>
      wanted.every((title, at) => present[from + at] === title && !read.has(from + at)),
    );
    return first < 0 ? undefined : new EarlierAnswers(first, titles.length);
  }

  isAnswered({ cells }: Row): boolean {
    const own = cells.slice(this.firstColumn, this.firstColumn + this.width);
    // A row may end early. Text beside the note of a cut-off is the model's half answer, and not a person's.
    return !own.slice(0, this.width - 2).every(isBlank) && !own[this.width - 1]?.startsWith(CUT_OFF);
  }
}

/** Whether a header has what an earlier run would have left: a cost and an error, or all of the answer's columns. */
export function looksLikeResults({ cells }: Header, titles: string[], readColumns: number[]): boolean {
  const read = new Set(readColumns);
  const present = new Set(cells.filter((_, at) => !read.has(at)).map(bareTitle));
  return [titles.slice(-2), titles.slice(0, -2)].some((some) => some.every((title) => present.has(bareTitle(title))));
}
