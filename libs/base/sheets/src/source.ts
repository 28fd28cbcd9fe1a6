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

/** By how they begin, when each byte is read as a character. */
const OTHER_KINDS: [RegExp, string][] = [
  [/^\xd0\xcf.\xe0\xa1\xb1/, 'an old XLS workbook, or has a password. Save it as XLSX, with no password'],
  [
    /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*(<(!doctype html|html|head|meta|table|\?xml)\b|MIME-Version:)/i,
    'a web page or an XML file. Open it in a spreadsheet program, and save it as XLSX',
  ],
  [/^%PDF-/, 'a PDF, and no spreadsheet'],
  [/^(\x89PNG|\xff\xd8\xff|GIF8[79]a)/, 'an image, and no spreadsheet'],
];

/** Goes by the content, since people save files under other names. */
export async function isWorkbook(source: Source): Promise<boolean> {
  for await (const piece of source.bytes()) {
    const start = piece.toString('latin1', 0, 200).replaceAll('\0', '');
    const [, kind] = OTHER_KINDS.find(([pattern]) => pattern.test(start)) ?? [];
    if (kind) throw new UsageError(`${source.name} is ${kind}.`);
    return start.startsWith('PK\x03\x04');
  }
  return false;
}
