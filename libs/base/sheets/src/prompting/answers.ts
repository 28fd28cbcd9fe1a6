import {
  asArray,
  asObject,
  type Endpoint,
  formatUsd,
  isObject,
  isText,
  parseUsd,
  splitMembers,
  tryParseJson,
} from '@sluice/contracts';
import { ADAPTERS } from '@sluice/endpoints';
import { CSV_MARK, csvRow, readLines } from '../text/index.js';
import { MAX_LINE_BYTES } from '../source.js';
import { type NewCell, textOfCell } from '../table.js';
import { MAX_CELL_LENGTH } from '../xlsx/edits.js';

export const CUT_OFF = 'The answer was cut off at its token limit, or by the provider.';

/** One line of a batch's results. */
export interface Result {
  custom_id: string;
  cost_usd: string;
  response: { status_code: number; body: unknown } | null;
  error: { message: string } | null;
}

/** What decides the new columns. */
export interface AnswerShape {
  endpoint: Endpoint;
  /** The properties of the JSON that was asked for. */
  fields?: string[];
}

export function answerTitles({ endpoint, fields }: AnswerShape): string[] {
  return [...(fields ?? [endpoint === '/v1/embeddings' ? 'embedding' : 'answer']), 'cost', 'error'];
}

export function noAnswer({ fields = ['answer'] }: AnswerShape, reason: string): NewCell[] {
  return [...fields.map(() => ''), '', reason];
}

/** `json` is a value as the model wrote it, so a long number keeps its digits. */
export function fieldCell(json = 'null'): NewCell {
  const value = tryParseJson(json);
  if (typeof value === 'number') return json.replace(/\D/g, '').length > 15 ? json : { number: json };
  if (Array.isArray(value) && value.every(isText)) return value.join(', ');
  return value === null ? '' : isText(value) ? value : json;
}

/** Half a vector is of no use, so one that a workbook cannot hold is left out. */
function embeddingCells({ response, error, cost_usd: cost }: Omit<Result, 'custom_id'>, extension: string): NewCell[] {
  const body = asObject(response?.body);
  const { embedding = '' } = asObject(asArray(body.data)[0]);
  const text = isText(embedding) ? embedding : JSON.stringify(embedding);
  const failure = error?.message ?? asObject(body.error).message;
  if (extension === 'csv' || text.length <= MAX_CELL_LENGTH)
    return [text, { number: cost }, isText(failure) ? failure : ''];
  const advice = "The embedding is longer than a workbook's cell can hold. Use a CSV, or the parameter dimensions.";
  return ['', { number: cost }, advice];
}

/** `extension` is that of the file which gets the cells. */
export function answerCells(
  result: Omit<Result, 'custom_id'>,
  { endpoint, fields }: AnswerShape,
  extension = 'csv',
): NewCell[] {
  if (endpoint === '/v1/embeddings') return embeddingCells(result, extension);
  const body = asObject(result.response?.body);
  const [said] = result.response?.status_code === 200 ? (ADAPTERS[endpoint].writing?.textsOf(body) ?? []) : [];
  const { refusal } = asObject(asObject(asArray(body.choices)[0]).message);
  const failure = result.error?.message ?? asObject(body.error).message ?? refusal;
  const problems = [isText(failure) ? failure : said?.isCutOff && CUT_OFF];
  const text = said?.text ?? '';
  let cells: NewCell[] = [text];
  if (fields) {
    const json = text
      .trim()
      .replace(/^```\w*|```$/g, '')
      .trim();
    const members = isObject(tryParseJson(json)) ? splitMembers(json) : undefined;
    cells = fields.map((name) => fieldCell(members?.get(name)?.trim()));
    if (said && !members) problems.push(`The answer is not the JSON that was asked for: ${text}`);
  }
  if (cells.some((cell) => textOfCell(cell).length > MAX_CELL_LENGTH))
    problems.push("The answer is longer than a spreadsheet's cell can hold. The batch's JSONL results have all of it.");
  return [...cells, { number: result.cost_usd }, problems.filter(Boolean).join(' ')];
}

export async function* parseResults(download: AsyncIterable<Buffer>): AsyncGenerator<Result, undefined> {
  for await (const lines of readLines(download, MAX_LINE_BYTES))
    for (const line of lines) if (!line.problem) yield JSON.parse(line.text) as Result;
}

export function customIdOf(line: number): string {
  return `line-${line}`;
}

export function lineOf({ custom_id: customId }: Result): number {
  return Number(customId.slice('line-'.length));
}

/** Joins results that are each in the order of their lines. A retry's result replaces the one before it, and their costs add up. */
export async function* latestResults(downloads: AsyncIterable<Buffer>[]): AsyncGenerator<Result, undefined> {
  const streams = downloads.map(parseResults);
  const heads = await Promise.all(streams.map(async (stream) => (await stream.next()).value));
  while (heads.some(Boolean)) {
    const line = Math.min(...heads.map((head) => (head ? lineOf(head) : Infinity)));
    let latest: Result | undefined;
    for (const [index, head] of heads.entries()) {
      if (!head || lineOf(head) !== line) continue;
      const costNanos = (parseUsd(latest?.cost_usd) ?? 0n) + (parseUsd(head.cost_usd) ?? 0n);
      latest = latest ? { ...head, cost_usd: formatUsd(costNanos) } : head;
      heads[index] = (await streams[index]?.next())?.value;
    }
    if (!latest) return;
    yield latest;
  }
}

/** For when the spreadsheet itself is gone. */
export async function* answersAlone(results: AsyncIterable<Result>, shape: AnswerShape): AsyncGenerator<string> {
  yield CSV_MARK + csvRow(['row', ...answerTitles(shape)]);
  for await (const result of results)
    yield csvRow([String(lineOf(result)), ...answerCells(result, shape).map(textOfCell)]);
}
