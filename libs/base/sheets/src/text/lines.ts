import { isUtf8 } from 'node:buffer';

/** A physical line, counted from 1, with its text or the reason why it has none. */
export type Line = { number: number; text: string; problem?: undefined } | { number: number; problem: LineProblem };

export interface LineProblem {
  code: 'invalid_encoding' | 'line_too_long';
  message: string;
}

type Encoding = 'UTF-8' | 'UTF-16LE' | 'UTF-16BE' | 'other';

const MARK_BYTES = 4;
/** This much is split at once. Each byte may be a line. */
const GROUP_BYTES = 2 ** 15;

/** UTF-8, unless a byte-order mark says otherwise. */
export function markedEncodingOf(start: Buffer): Exclude<Encoding, 'other'> {
  const mark = start.subarray(0, 2).toString('hex');
  return mark === 'fffe' ? 'UTF-16LE' : mark === 'feff' ? 'UTF-16BE' : 'UTF-8';
}

function detect(start: Buffer): Encoding {
  const hex = start.subarray(0, MARK_BYTES).toString('hex');
  if (hex === 'fffe0000' || hex === '0000feff') return 'other';
  // UTF-16 with no mark, a ZIP file such as a workbook, or gzip.
  return /^(00..|..00)|^504b0304|^1f8b/.test(hex) ? 'other' : markedEncodingOf(start);
}

/** Splits code units into lines before decoding them, so that a bad byte spoils only its own line, and names it. */
class Splitter {
  private number = 0;
  private partial = '';
  private isTooLong = false;
  private afterReturn = false;
  private oddByte: Buffer = Buffer.alloc(0);

  constructor(
    private readonly encoding: Exclude<Encoding, 'other'>,
    private readonly maxLineBytes: number,
  ) {}

  push(bytes: Buffer): Line[] {
    const units = this.unitsOf(bytes);
    if (units === '') return [];
    const pieces = (this.afterReturn && units.startsWith('\n') ? units.slice(1) : units).split(/\r\n|\r|\n/);
    this.afterReturn = units.endsWith('\r');
    return pieces.flatMap((piece, index) => {
      this.isTooLong ||= this.partial.length + piece.length > this.maxLineBytes;
      this.partial = this.isTooLong ? '' : this.partial + piece;
      return index === pieces.length - 1 ? [] : [this.endLine()];
    });
  }

  end(): Line[] {
    // Half a code unit is as bad as half a surrogate pair.
    if (this.oddByte.length > 0) this.partial += '\ud800';
    return this.partial === '' && !this.isTooLong ? [] : [this.endLine()];
  }

  private unitsOf(bytes: Buffer): string {
    if (this.encoding === 'UTF-8') return bytes.toString('latin1');
    const all = Buffer.concat([this.oddByte, bytes]);
    const even = all.subarray(0, all.length - (all.length % 2));
    this.oddByte = all.subarray(even.length);
    return (this.encoding === 'UTF-16BE' ? even.swap16() : even).toString('utf16le');
  }

  private endLine(): Line {
    const { partial, isTooLong } = this;
    const number = ++this.number;
    this.partial = '';
    this.isTooLong = false;
    if (isTooLong) {
      return {
        number,
        problem: { code: 'line_too_long', message: `The line is longer than ${this.maxLineBytes / 2 ** 20} MB.` },
      };
    }
    if (partial === '') return { number, text: '' };
    const bytes = this.encoding === 'UTF-8' ? Buffer.from(partial, 'latin1') : undefined;
    if (bytes ? !isUtf8(bytes) : !partial.isWellFormed()) {
      const message = `The line has bytes that are not valid ${this.encoding}. Save the file as UTF-8.`;
      return { number, problem: { code: 'invalid_encoding', message } };
    }
    // Files that were joined together have a mark on later lines too.
    return { number, text: (bytes?.toString() ?? partial).replace(/^\ufeff+/, '') };
  }
}

/** Reads UTF-8, or UTF-16 with a mark, with any line ends. Gives the lines in groups. */
export async function* readLines(
  source: AsyncIterable<Buffer> | Iterable<Buffer>,
  maxLineBytes: number,
): AsyncGenerator<Line[]> {
  let splitter: Splitter | undefined;
  for await (const piece of withWholeMark(source)) {
    if (!splitter) {
      const encoding = detect(piece);
      if (encoding === 'other') {
        const message = 'The file is not text in UTF-8, or in UTF-16 with a byte-order mark. Save it as UTF-8.';
        yield [{ number: 1, problem: { code: 'invalid_encoding', message } }];
        return;
      }
      splitter = new Splitter(encoding, maxLineBytes);
    }
    for (let at = 0; at < piece.length; at += GROUP_BYTES) yield splitter.push(piece.subarray(at, at + GROUP_BYTES));
  }
  yield splitter?.end() ?? [];
}

/** The first piece is long enough to show the mark, however the bytes arrive. */
async function* withWholeMark(source: AsyncIterable<Buffer> | Iterable<Buffer>): AsyncGenerator<Buffer> {
  let start: Buffer | undefined = Buffer.alloc(0);
  for await (const piece of source) {
    const bytes: Buffer = start?.length ? Buffer.concat([start, piece]) : piece;
    start = start && bytes.length < MARK_BYTES ? bytes : undefined;
    if (!start) yield bytes;
  }
  if (start) yield start;
}

/** Old DOS tools end a file with Ctrl-Z. */
export function isBlank(text: string): boolean {
  const trimmed = text.trim();
  return trimmed === '' || trimmed === '\x1a';
}
