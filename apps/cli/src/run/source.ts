import {
  codeOf,
  type Endpoint,
  type JsonObject,
  messageOf,
  quote,
  type TemplateView,
  UsageError,
} from '@sluice/contracts';
import { type Line, readLines } from '@sluice/text';
import { createReadStream } from 'node:fs';

export const MAX_LINE_BYTES = 256 * 2 ** 20;

export interface Source {
  path: string;
  /** Given only for a legacy encoding, which cannot be told from the bytes. */
  encoding?: string;
}

/** `reference` is as it was given, so that a new version does not make an interrupted run look like another. */
export type NamedTemplate = TemplateView & { reference: string };

/** For a request that does not say where it goes. */
export function endpointFor(body: JsonObject): Endpoint {
  if ('query' in body) return '/v1/rerank';
  if (!('input' in body)) return 'system' in body ? '/v1/messages' : '/v1/chat/completions';
  const isForWriting =
    ['instructions', 'max_output_tokens', 'text', 'tools'].some((name) => name in body) ||
    JSON.stringify(body.input).includes('"role":');
  return isForWriting ? '/v1/responses' : '/v1/embeddings';
}

/** One line of the results download. */
export interface Result {
  index: number;
  cost_usd: string;
  response: { status_code: number; body: unknown } | null;
  error: { message: string } | null;
}

/** A kind of file that can be run. */
export interface Input {
  extension: string;
  /** Known once `requests` has been read. */
  endpoint: Endpoint;
  /** The batch file's text. A request is on the line where it starts in the source, so the gateway's faults name that. */
  requests(): AsyncIterable<string>;
  render(results: AsyncIterable<Buffer>): AsyncIterable<string | Buffer>;
}

async function* bytesOf({ path, encoding }: Source): AsyncGenerator<Buffer> {
  try {
    const decoder = encoding === undefined ? undefined : new TextDecoder(encoding, { fatal: true });
    for await (const piece of createReadStream(path) as AsyncIterable<Buffer>) {
      yield decoder ? Buffer.from(decoder.decode(piece, { stream: true })) : piece;
    }
    decoder?.decode();
  } catch (error) {
    throw new UsageError(
      codeOf(error) === 'ENOENT' ? `There is no file ${quote(path)}.` : `Cannot read ${path}: ${messageOf(error)}.`,
    );
  }
}

/** The file's lines in groups. Stops at one that is not text. */
export async function* textLines(source: Source): AsyncGenerator<string[]> {
  const textOf = (line: Line): string => {
    if (!line.problem) return line.text;
    const hint =
      line.problem.code === 'invalid_encoding' ? ' Or name its encoding, such as --encoding windows-1252.' : '';
    throw new UsageError(`${source.path}, line ${line.number}: ${line.problem.message}${hint}`);
  };
  for await (const lines of readLines(bytesOf(source), MAX_LINE_BYTES)) yield lines.map(textOf);
}
