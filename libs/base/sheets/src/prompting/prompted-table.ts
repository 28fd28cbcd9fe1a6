import { MAX_ATTACHED_FILES, UsageError } from '@sluice/contracts';
import { isBlank } from '../text/index.js';
import { answerCells, answerTitles, customIdOf, lineOf, noAnswer, type Result } from './answers.js';
import { type Asking, fileNamesIn, type Question, type Values } from './asking.js';
import { columnKey } from '../column-names.js';
import { EarlierAnswers, looksLikeResults } from './earlier-answers.js';
import type { NamedFile } from './file-names.js';
import { freeTitles, type NewCells, type Row, type Table } from '../table.js';

/** A table, some of whose columns go into a prompt. It comes back with the answers. */
export class PromptedTable {
  private readonly places: [name: string, column: number][];
  private readonly expectedColumns: number[];
  private readonly earlier: EarlierAnswers | undefined;
  /** The same, if they are to be kept and filled in. */
  private readonly kept: EarlierAnswers | undefined;

  constructor(
    readonly table: Table,
    private readonly question: Question,
  ) {
    const { cells, names } = table.header;
    const columns = new Map([...cells.entries(), ...names.entries()].map(([at, name]) => [columnKey(name), at]));
    this.places = question.variables.map((name) => [name, columns.get(columnKey(name)) ?? -1]);
    this.expectedColumns = (question.expectation?.columns ?? []).map((name) => columns.get(columnKey(name)) ?? -1);
    const read = this.places.map(([, column]) => column);
    this.earlier = EarlierAnswers.in(table.header, answerTitles(question), read);
    this.kept = question.reuse ? this.earlier : undefined;
  }

  get answerTitles(): string[] {
    const titles = answerTitles(this.question);
    const first = this.kept?.firstColumn;
    return first === undefined
      ? freeTitles(this.table, titles)
      : this.table.header.cells.slice(first, first + titles.length);
  }

  /** A warning, if answers are to be kept and the sheet seems to have some that will not be. */
  get mismatch(): string | undefined {
    const [titles, read] = [answerTitles(this.question), this.places.map(([, column]) => column)];
    if (!this.question.reuse || this.earlier || !looksLikeResults(this.table.header, titles, read)) return undefined;
    return `This looks like earlier results, but the columns ${titles.join(', ')} do not stand side by side in that order. So no row keeps its answer, and new columns are added.`;
  }

  /** How many rows have an answer from an earlier run. */
  async countAnswered(): Promise<number> {
    if (!this.earlier) return 0;
    let count = 0;
    for await (const row of this.table.rows()) if (this.earlier.isAnswered(row)) count++;
    return count;
  }

  /** How many rows are passed over because their prompt is empty, or they name no file. */
  async countBlank(): Promise<number> {
    let count = 0;
    for await (const row of this.table.rows())
      if (!row.skipReason && !this.kept?.isAnswered(row) && this.reasonToSkip(row)) count++;
    return count;
  }

  /** The rows that are to be run. */
  async *prompts(limit = Infinity): AsyncGenerator<{ line: number; values: Values; expected: unknown }> {
    let count = 0;
    for await (const row of this.table.rows()) {
      if (this.kept?.isAnswered(row) || this.reasonToSkip(row)) continue;
      const expected = this.question.expectation?.of(this.expectedColumns.map((at) => row.cells[at]?.trim() ?? ''));
      yield { line: row.line, values: this.valuesOf(row), expected };
      if (++count >= limit) return;
    }
  }

  /** No row is left to run. */
  async isAllRun(): Promise<boolean> {
    const prompts = this.prompts();
    const { done = false } = await prompts.next();
    await prompts.return(undefined);
    return done;
  }

  /** The files that the rows to be run need, each once. */
  async namedFiles(limit?: number): Promise<NamedFile[]> {
    const { attach = [] } = this.question;
    if (attach.length === 0) return [];
    const lines = new Map<string, number>();
    for await (const { line, values } of this.prompts(limit)) {
      for (const name of fileNamesIn(values, attach)) if (!lines.has(name)) lines.set(name, line);
      if (lines.size > MAX_ATTACHED_FILES)
        throw new UsageError(`A sheet may name at most ${MAX_ATTACHED_FILES} files. Split it.`);
    }
    return Array.from(lines, ([name, line]) => ({ name, line }));
  }

  /** A batch file's text. A request is on the line of its row, so the gateway's faults name that. */
  async *batchFile(bodyOf: Asking['bodyOf'], limit?: number): AsyncGenerator<string> {
    let lastLine = 1;
    for await (const { line, values, expected } of this.prompts(limit)) {
      const request = {
        custom_id: customIdOf(line),
        method: 'POST',
        url: this.question.endpoint,
        body: bodyOf(values),
        expected,
      };
      yield '\n'.repeat(line - lastLine) + JSON.stringify(request);
      lastLine = line;
    }
  }

  withAnswers(results: AsyncIterator<Result, undefined>): AsyncIterable<Buffer | string> {
    const answers = this.answers(results);
    return this.kept
      ? this.table.withCells(this.kept.firstColumn, answers)
      : this.table.withColumns(this.answerTitles, answers);
  }

  private async *answers(results: AsyncIterator<Result, undefined>): AsyncGenerator<NewCells, undefined> {
    const { question, table } = this;
    let next = (await results.next()).value;
    for await (const row of table.rows()) {
      const { line } = row;
      if (next && lineOf(next) === line) {
        yield { line, cells: answerCells(next, question, table.extension) };
        next = (await results.next()).value;
      } else if (this.kept?.isAnswered(row)) yield { line, cells: [] };
      else yield { line, cells: noAnswer(question, this.reasonToSkip(row) ?? 'Not run yet.') };
    }
  }

  private reasonToSkip(row: Row): string | undefined {
    if (row.skipReason) return row.skipReason;
    const [values, { attach = [] }] = [this.valuesOf(row), this.question];
    if (attach.length > 0 && fileNamesIn(values, attach).length === 0) return 'Skipped, since it names no file.';
    return values.values().every(isBlank) ? 'Skipped, since the prompt is empty.' : undefined;
  }

  private valuesOf({ cells }: Row): Values {
    return new Map(this.places.map(([name, column]) => [name, cells[column]?.trim() ?? '']));
  }
}
