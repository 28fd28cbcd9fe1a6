import { codeOf, messageOf, UsageError } from '@sluice/contracts';
import { type Line, readLines } from './text/index.js';

export const MAX_LINE_BYTES = 256 * 2 ** 20;

/** A file that can be read more than once. */
export interface Source {
  name: string;
  bytes(): AsyncIterable<Buffer>;
  /** Given only for a legacy encoding, which cannot be told from the bytes. */
  encoding?: string;
  /** A sentence on how to name that encoding. */
  encodingHint: string;
  maxLineBytes: number;
}

async function* asUtf8(source: Source): AsyncGenerator<Buffer> {
  const { name, encoding } = source;
  if (encoding === undefined) {
    yield* source.bytes();
    return;
  }
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    for await (const piece of source.bytes()) yield Buffer.from(decoder.decode(piece, { stream: true }));
    decoder.decode();
  } catch (error) {
    throw codeOf(error)?.startsWith('ERR_ENCODING')
      ? new UsageError(`Cannot read ${name}: ${messageOf(error)}.`)
      : error;
  }
}

/** The file's lines in groups. Stops at one that is not text. */
export async function* textLines(source: Source): AsyncGenerator<string[]> {
  const textOf = (line: Line): string => {
    if (!line.problem) return line.text;
    const hint = line.problem.code === 'invalid_encoding' ? ` ${source.encodingHint}` : '';
    throw new UsageError(`${source.name}, line ${line.number}: ${line.problem.message}${hint}`);
  };
  for await (const lines of readLines(asUtf8(source), source.maxLineBytes)) yield lines.map(textOf);
}

/** Goes by the content, since people save files under other names. */
export async function isWorkbook(source: Source): Promise<boolean> {
  for await (const piece of source.bytes()) {
    const mark = piece.subarray(0, 4).toString('hex');
    if (mark === 'd0cf11e0')
      throw new UsageError(
        `${source.name} is an old XLS workbook, or has a password. Save it as XLSX, with no password.`,
      );
    return mark === '504b0304';
  }
  return false;
}
