import { messageOf, UsageError } from '@sluice/contracts';
import { Readable } from 'node:stream';
import { TextDecoder } from 'node:util';
import { SaxesParser } from 'saxes';
import { type Entry, fromBufferPromise, type ZipFile } from 'yauzl';
import type { Source } from '../source.js';
import { markedEncodingOf } from '../text/index.js';

const MB = 2 ** 20;
export const MAX_WORKBOOK_BYTES = 32 * MB;
const MAX_UNPACKED_BYTES = 512 * MB;
const MAX_PARTS = 10_000;
/** Far more than a cell can hold. */
const MAX_NODE_LENGTH = 4 * MB;
const MAX_DEPTH = 64;

/** `name` has no namespace prefix, and `tag` has. */
export type XmlEvent =
  | { type: 'open'; name: string; tag: string; attributes: Record<string, string> }
  | { type: 'close'; name: string; tag: string }
  | { type: 'text'; text: string };

export function withoutPrefix(tag: string): string {
  return tag.slice(tag.indexOf(':') + 1);
}

/** A workbook's ZIP file. Its parts are unpacked only as they are read, and none may be larger than it says. */
export class Archive {
  private constructor(
    readonly name: string,
    private readonly zip: ZipFile,
    /** By their paths in lower case. */
    readonly parts: Map<string, Entry>,
  ) {}

  static async open(source: Source): Promise<Archive> {
    const { name } = source;
    const tooLarge = (what: string): UsageError =>
      new UsageError(`${name} ${what}. Split it, or save the sheet as CSV.`);
    const pieces: Buffer[] = [];
    let bytes = 0;
    for await (const piece of source.bytes()) {
      if ((bytes += piece.length) > MAX_WORKBOOK_BYTES) throw tooLarge(`is larger than ${MAX_WORKBOOK_BYTES / MB} MB`);
      pieces.push(piece);
    }
    try {
      const zip = await fromBufferPromise(Buffer.concat(pieces));
      if (zip.entryCount > MAX_PARTS) throw tooLarge(`has more than ${MAX_PARTS} parts`);
      const entries: Entry[] = [];
      for await (const entry of zip.eachEntry()) if (!entry.fileName.endsWith('/')) entries.push(entry);
      if (entries.reduce((total, entry) => total + entry.uncompressedSize, 0) > MAX_UNPACKED_BYTES)
        throw tooLarge(`unpacks to more than ${MAX_UNPACKED_BYTES / MB} MB`);
      return new Archive(name, zip, new Map(entries.map((entry) => [entry.fileName.toLowerCase(), entry])));
    } catch (error) {
      throw damaged(name, error);
    }
  }

  read(entry: Entry): Promise<Readable> {
    return this.zip.openReadStreamPromise(entry);
  }

  /** A part's XML, in groups of events. It is empty if there is no such part. */
  async *events(path: string | undefined, maxBytes = Infinity): AsyncGenerator<XmlEvent[]> {
    const entry = this.parts.get(path?.toLowerCase() ?? '');
    if (!entry) return;
    if (entry.uncompressedSize > maxBytes)
      throw new UsageError(
        `In ${this.name}, ${entry.fileName} unpacks to more than ${maxBytes / MB} MB. Save the sheet as CSV.`,
      );
    const events: XmlEvent[] = [];
    const parser = new SaxesParser();
    let [depth, pendingLength] = [0, 0];
    parser.on('opentag', ({ name: tag, attributes }) => {
      if (++depth > MAX_DEPTH) throw new Error('Its XML is nested too deeply');
      events.push({ type: 'open', name: withoutPrefix(tag), tag, attributes });
    });
    parser.on('closetag', ({ name: tag }) => {
      depth--;
      events.push({ type: 'close', name: withoutPrefix(tag), tag });
    });
    for (const kind of ['text', 'cdata'] as const) parser.on(kind, (text) => events.push({ type: 'text', text }));
    try {
      let decoder: TextDecoder | undefined;
      for await (const bytes of (await this.read(entry)) as AsyncIterable<Buffer>) {
        decoder ??= new TextDecoder(markedEncodingOf(bytes));
        const piece = decoder.decode(bytes, { stream: true });
        parser.write(piece);
        pendingLength = events.length === 0 ? pendingLength + piece.length : 0;
        if (pendingLength > MAX_NODE_LENGTH) throw new Error('A text in it is longer than a cell can be');
        yield events.splice(0);
      }
      parser.close();
    } catch (error) {
      throw damaged(this.name, error);
    }
  }
}

export function damaged(name: string, error: unknown): Error {
  return error instanceof UsageError
    ? error
    : new UsageError(`${name} is not a whole XLSX workbook: ${messageOf(error).replace(/\.$/, '')}.`);
}
