import { type SheetRecipe, UsageError } from '@sluice/contracts';
import { isBlank } from './text/index.js';
import { answerCells, type AnswerShape, answerTitles, customIdOf, lineOf, noAnswer, type Result } from './answers.js';
import { MAX_LINE_BYTES } from './source.js';
import { columnKey, NAME_PATTERN } from './column-names.js';
import { freeTitles, type NewCells, type Row, type Table } from './table.js';

const VARIABLE = new RegExp(String.raw`\{\{(${NAME_PATTERN})\}\}`, 'g');

export type Values = Map<string, string>;

/** How each row becomes a request. */
export interface Asking extends AnswerShape {
  /** The columns that it needs. */
  variables: string[];
  bodyOf: (values: Values) => object;
}

/** One pass, so that a cell's own braces stay text. */
export function askingByPrompt(
  { model, prompt, system, max_tokens: maxTokens, json_schema: schema }: SheetRecipe,
  maxRequestBytes = MAX_LINE_BYTES,
): Asking {
  const names = Array.from(`${prompt} ${system ?? ''}`.matchAll(VARIABLE), ([, name = '']) => name.trim());
  if (names.length === 0) throw new UsageError("The prompt must name a column, as in 'Summarise: {{text}}'.");
  const format = schema && {
    type: 'json_schema',
    json_schema: { name: 'answer', strict: schema.additionalProperties === false, schema },
  };
  return {
    endpoint: '/v1/chat/completions',
    variables: [...new Set(names)],
    fields: schema && Object.keys(schema.properties),
    bodyOf(values) {
      // Counted on the way, since a prompt can name one long cell over and over.
      let bytes = 0;
      const valueOf = (_all: string, name: string): string => {
        const value = values.get(name.trim()) ?? '';
        if ((bytes += Buffer.byteLength(JSON.stringify(value))) <= maxRequestBytes) return value;
        const size = `${Math.floor(maxRequestBytes / 2 ** 20)} MB`;
        throw new UsageError(`With its cells filled in, a row's prompt is larger than ${size}. Name each column once.`);
      };
      const message = (role: string, text: string): object => ({ role, content: text.replace(VARIABLE, valueOf) });
      const messages = [...(system === undefined ? [] : [message('system', system)]), message('user', prompt)];
      return { model, messages, max_tokens: maxTokens, response_format: format };
    },
  };
}

/** A table, some of whose columns go into a prompt. It comes back with columns for the answers. */
export class PromptedTable {
  private readonly places: [name: string, column: number][];

  constructor(
    readonly table: Table,
    private readonly shape: Omit<Asking, 'bodyOf'>,
  ) {
    const { cells, names } = table.header;
    const columns = new Map([...cells.entries(), ...names.entries()].map(([at, name]) => [columnKey(name), at]));
    this.places = shape.variables.map((name) => [name, columns.get(columnKey(name)) ?? -1]);
  }

  get newTitles(): string[] {
    return freeTitles(this.table, answerTitles(this.shape));
  }

  /** The rows that have anything for the prompt. */
  async *prompts(limit = Infinity): AsyncGenerator<{ line: number; values: Values }> {
    let count = 0;
    for await (const row of this.table.rows()) {
      const values = row.skipReason ? undefined : this.valuesOf(row);
      if (values) yield { line: row.line, values };
      if (values && ++count >= limit) return;
    }
  }

  /** A batch file's text. A request is on the line of its row, so the gateway's faults name that. */
  async *batchFile(bodyOf: Asking['bodyOf'], limit?: number): AsyncGenerator<string> {
    let lastLine = 1;
    for await (const { line, values } of this.prompts(limit)) {
      const request = { custom_id: customIdOf(line), method: 'POST', url: this.shape.endpoint, body: bodyOf(values) };
      yield '\n'.repeat(line - lastLine) + JSON.stringify(request);
      lastLine = line;
    }
  }

  withAnswers(results: AsyncIterator<Result, undefined>): AsyncIterable<Buffer | string> {
    return this.table.withColumns(this.newTitles, this.answers(results));
  }

  private async *answers(results: AsyncIterator<Result, undefined>): AsyncGenerator<NewCells, undefined> {
    let next = (await results.next()).value;
    for await (const row of this.table.rows()) {
      const { line } = row;
      if (next && lineOf(next) === line) {
        yield { line, cells: answerCells(next, this.shape) };
        next = (await results.next()).value;
      } else {
        const reason = row.skipReason ?? (this.valuesOf(row) ? 'Not run yet.' : 'Skipped, since the prompt is empty.');
        yield { line, cells: noAnswer(this.shape, reason) };
      }
    }
  }

  /** Undefined if every cell that the prompt names is empty. */
  private valuesOf({ cells }: Row): Values | undefined {
    const values = new Map(this.places.map(([name, column]) => [name, cells[column]?.trim() ?? '']));
    return values.values().every(isBlank) ? undefined : values;
  }
}
