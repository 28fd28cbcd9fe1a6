import type { DoubtKind, Endpoint, JsonObject, TemplateView } from '@sluice/contracts';
import { MAX_LINE_BYTES, type Source, type Table } from '@sluice/sheets';
import { createReadStream } from 'node:fs';
import { unreadable } from './text-file.js';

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

/** A kind of file that can be run. */
export interface Input {
  extension: string;
  /** If it is a sheet. */
  table?: Table;
  /** Known once `requests` has been read. */
  endpoint: Endpoint;
  /** An answer that is off its schema, cut off or empty always fails its line. */
  isChecked?: boolean;
  /** Rows that keep the answer which they came with. */
  keptRows?: number;
  /** The batch file's text. A request is on the line where it starts in the source, so the gateway's faults name that. */
  requests(): AsyncIterable<string>;
  /** A fault's message, with the names of documents in place of their ids. */
  withNames?(message: string): string;
  render(results: AsyncIterable<Buffer>): AsyncIterable<string | Buffer>;
}

export function fileSource(path: string, encoding: string | undefined): Source {
  async function* bytes(): AsyncGenerator<Buffer> {
    try {
      yield* createReadStream(path) as AsyncIterable<Buffer>;
    } catch (error) {
      throw unreadable(path, error);
    }
  }
  const encodingHint = 'Or name its encoding, such as --encoding windows-1252.';
  return { name: path, bytes, encoding, encodingHint, maxLineBytes: MAX_LINE_BYTES };
}

export function headerNote(line: number): string {
  return `The columns' names are taken from row ${line}. --header-line chooses another.`;
}

/** The flags that say how a file is read. */
export interface InputFlags {
  model?: string;
  prompt?: string;
  system?: string;
  template?: string;
  schema?: string;
  maxTokens?: number;
  param?: JsonObject;
  embeddings?: boolean;
  attach?: string[];
  reuse?: boolean;
  /** For a trial: the columns, or a JSONL's member, with the right answers. */
  expected?: string[];
  /** A trial runs every row, whatever answers the sheet has. */
  isCompared?: boolean;
  sheet?: string;
  headerLine?: number;
  leaveOut?: DoubtKind[];
  encoding?: string;
  limit?: number;
  /** Its ending can ask for a workbook's sheet as a CSV. */
  out?: string;
}
