import { asArray, asObject, UsageError } from '@sluice/contracts';
import { CSV_MARK, csvRow, isBlank, readLines } from '@sluice/text';
import { columnKey, CsvTable, type Row } from './csv-table.js';
import { type Input, MAX_LINE_BYTES, type Result, type Source } from './source.js';

const VARIABLE = /\{\{\s*([^{}]*?)\s*\}\}/g;
const ADDED_COLUMNS = ['answer', 'cost', 'error'];

export interface CsvOptions {
  model: string | undefined;
  template: string | undefined;
  maxTokens: number | undefined;
}

function outcomeCells(result: Result | undefined): string[] {
  if (!result) return ['', '', 'Not run yet.'];
  const body = asObject(result.response?.body);
  const choice = asObject(asArray(body.choices)[0]);
  const { content, refusal } = asObject(choice.message);
  const cutOff = choice.finish_reason === 'length' ? 'The answer was cut off at its token limit.' : '';
  const error = result.error?.message ?? asObject(body.error).message ?? refusal;
  return [typeof content === 'string' ? content : '', result.cost_usd, typeof error === 'string' ? error : cutOff];
}

async function* parseResults(source: AsyncIterable<Buffer>): AsyncGenerator<Result, undefined> {
  for await (const lines of readLines(source, MAX_LINE_BYTES)) {
    for (const line of lines) if (!line.problem) yield JSON.parse(line.text) as Result;
  }
}

/** A table with one prompt in each row. It comes back with three more columns. */
export class CsvInput implements Input {
  readonly extension = 'csv';
  readonly endpoint = '/v1/chat/completions';

  private constructor(
    private readonly table: CsvTable,
    private readonly template: string,
    private readonly options: CsvOptions,
  ) {}

  static async open(source: Source, options: CsvOptions): Promise<CsvInput> {
    if (options.model === undefined) throw new UsageError('A CSV needs --model, such as --model openai/gpt-4o-mini.');
    const template = options.template ?? '{{prompt}}';
    const variables = Array.from(template.matchAll(VARIABLE), ([, name = '']) => name);
    if (variables.length === 0) throw new UsageError("--prompt must name a column, as in 'Summarise: {{text}}'.");
    const hint = options.template === undefined ? " Name another with --prompt '{{column}}'." : '';
    return new CsvInput(await CsvTable.open(source, variables, hint), template, options);
  }

  async *requests(): AsyncGenerator<string> {
    let line = 1;
    for await (const row of this.table.rows()) {
      const content = this.promptOf(row);
      if (content === undefined) continue;
      const body = {
        model: this.options.model,
        messages: [{ role: 'user', content }],
        max_tokens: this.options.maxTokens,
      };
      yield (
        '\n'.repeat(row.line - line) +
        JSON.stringify({ custom_id: `line-${row.line}`, method: 'POST', url: this.endpoint, body })
      );
      line = row.line;
    }
  }

  async *render(download: AsyncIterable<Buffer>): AsyncGenerator<string> {
    const { header, delimiter } = this.table;
    const print = (cells: string[]): string => csvRow(cells, delimiter);
    const taken = new Set(header.map(columnKey));
    yield CSV_MARK + print([...header, ...ADDED_COLUMNS.map((name) => (taken.has(name) ? `sluice_${name}` : name))]);
    const results = parseResults(download);
    let next = (await results.next()).value;
    let index = 0;
    for await (const row of this.table.rows()) {
      if (this.promptOf(row) === undefined) {
        yield print([...row.cells, '', '', 'Skipped, since the prompt is empty.']);
        continue;
      }
      const own = next?.index === index + 1 ? next : undefined;
      index++;
      if (own) next = (await results.next()).value;
      yield print([...row.cells, ...outcomeCells(own)]);
    }
  }

  /** Undefined if every cell that the template names is empty. */
  private promptOf({ cells }: Row): string | undefined {
    const keys = this.table.header.map(columnKey);
    const used: string[] = [];
    const prompt = this.template.replace(VARIABLE, (_all, name: string) => {
      used.push(cells[keys.indexOf(columnKey(name))]?.trim() ?? '');
      return used.at(-1) ?? '';
    });
    return used.every(isBlank) ? undefined : prompt;
  }
}
