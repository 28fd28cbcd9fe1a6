import { asArray, asObject, type Endpoint, UsageError } from '@sluice/contracts';
import { ADAPTERS } from '@sluice/endpoints';
import { CSV_MARK, csvRow, isBlank, readLines } from '@sluice/text';
import { columnKey, CsvTable, type Row } from './csv-table.js';
import { endpointFor, type Input, MAX_LINE_BYTES, type NamedTemplate, type Result, type Source } from './source.js';

const VARIABLE = /\{\{\s*([^{}]*?)\s*\}\}/g;
const ADDED_COLUMNS = ['answer', 'cost', 'error'];

export interface CsvOptions {
  model: string | undefined;
  prompt: string | undefined;
  template: NamedTemplate | undefined;
  maxTokens: number | undefined;
}

function outcomeCells(result: Result | undefined, endpoint: Endpoint): string[] {
  if (!result) return ['', '', 'Not run yet.'];
  const body = asObject(result.response?.body);
  const [said] = result.response?.status_code === 200 ? (ADAPTERS[endpoint].writing?.textsOf(body) ?? []) : [];
  const { refusal } = asObject(asObject(asArray(body.choices)[0]).message);
  const cutOff = said?.isCutOff ? 'The answer was cut off at its token limit, or by the provider.' : '';
  const error = result.error?.message ?? asObject(body.error).message ?? refusal;
  return [said?.text ?? '', result.cost_usd, typeof error === 'string' ? error : cutOff];
}

async function* parseResults(source: AsyncIterable<Buffer>): AsyncGenerator<Result, undefined> {
  for await (const lines of readLines(source, MAX_LINE_BYTES)) {
    for (const line of lines) if (!line.problem) yield JSON.parse(line.text) as Result;
  }
}

/** A table with one prompt in each row. It comes back with three more columns. */
export class CsvInput implements Input {
  readonly extension = 'csv';

  private constructor(
    private readonly table: CsvTable,
    readonly endpoint: Endpoint,
    private readonly variables: string[],
    private readonly options: CsvOptions,
  ) {}

  static async open(source: Source, options: CsvOptions): Promise<CsvInput> {
    const { model, template, prompt = '{{prompt}}' } = options;
    if ((model ?? template?.body.model) === undefined)
      throw new UsageError('A CSV needs --model, such as --model openai/gpt-4o-mini.');
    const variables = template?.variables ?? Array.from(prompt.matchAll(VARIABLE), ([, name = '']) => name);
    if (variables.length === 0)
      throw new UsageError(
        `${template ? 'The template' : '--prompt'} must name a column, as in 'Summarise: {{text}}'.`,
      );
    const endpoint = endpointFor(template?.body ?? {});
    if (!ADAPTERS[endpoint].writing)
      throw new UsageError(`The template is for ${endpoint}, whose answers do not fit a CSV. Use a JSONL file.`);
    const hint = (options.prompt ?? template) === undefined ? " Name another with --prompt '{{column}}'." : '';
    return new CsvInput(await CsvTable.open(source, variables, hint), endpoint, variables, options);
  }

  async *requests(): AsyncGenerator<string> {
    let line = 1;
    for await (const row of this.table.rows()) {
      const values = this.valuesOf(row);
      if (!values) continue;
      const body = this.bodyOf(values);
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
      if (!this.valuesOf(row)) {
        yield print([...row.cells, '', '', 'Skipped, since the prompt is empty.']);
        continue;
      }
      const own = next?.index === index + 1 ? next : undefined;
      index++;
      if (own) next = (await results.next()).value;
      yield print([...row.cells, ...outcomeCells(own, this.endpoint)]);
    }
  }

  /** Undefined if every cell that the prompt names is empty. */
  private valuesOf({ cells }: Row): Map<string, string> | undefined {
    const keys = this.table.header.map(columnKey);
    const values = new Map(this.variables.map((name) => [name, cells[keys.indexOf(columnKey(name))]?.trim() ?? '']));
    return values.values().every(isBlank) ? undefined : values;
  }

  private bodyOf(values: Map<string, string>): object {
    const { model, template, prompt = '{{prompt}}', maxTokens } = this.options;
    const asked = template
      ? { template: template.reference, variables: Object.fromEntries(values) }
      : {
          messages: [
            { role: 'user', content: prompt.replace(VARIABLE, (_all, name: string) => values.get(name) ?? '') },
          ],
        };
    return { model, ...asked, [ADAPTERS[this.endpoint].writing?.capField ?? 'max_tokens']: maxTokens };
  }
}
