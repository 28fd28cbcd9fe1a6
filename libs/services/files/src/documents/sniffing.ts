// A file's name and the type that its sender states are often wrong, so only its bytes say what it is.
import { createHash } from 'node:crypto';
import { TextDecoder } from 'node:util';
import { PDF_TYPE, TEXT_TYPE } from '@sluice/contracts';

/** Readers of PDFs look this far for the header. */
const HEAD_BYTES = 1024;

/** The pictures that models take. */
const IMAGE_TYPES: [mediaType: string, start: RegExp][] = [
  ['image/png', /^\x89PNG\r\n/],
  ['image/jpeg', /^\xff\xd8\xff/],
  ['image/gif', /^GIF8[79]a/],
  ['image/webp', /^RIFF.{4}WEBP/s],
];

export interface Sniffed {
  sha256: string;
  /** Null if it is nothing that a model can be given. */
  mediaType: string | null;
  /** For a text: its size as a JSON string. */
  textBytes: number | null;
}

/** For a text that begins with these bytes. It drops a byte order mark, and throws at what is not text. */
export function decoderFor(head: Buffer): TextDecoder {
  const mark = head.toString('hex', 0, 2);
  return new TextDecoder(mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8', { fatal: true });
}

function binaryTypeOf(head: string, isText: boolean): string | undefined {
  // A text may well mention a PDF's header, and an archive may hold one.
  const isPdf = head.trimStart().startsWith('%PDF-') || (!isText && !head.startsWith('PK') && head.includes('%PDF-'));
  const image = isText ? undefined : IMAGE_TYPES.find(([, start]) => start.test(head))?.[0];
  return image ?? (isPdf ? PDF_TYPE : undefined);
}

/** Null if these bytes are no text. Without any, the text must have ended with a whole character. */
function jsonBytesOf(decoder: TextDecoder, piece?: Buffer): number | null {
  try {
    const text = decoder.decode(piece, { stream: piece !== undefined });
    return text.includes('\0') ? null : Buffer.byteLength(JSON.stringify(text)) - '""'.length;
  } catch {
    return null;
  }
}

/** The first piece must hold the file's first kilobyte, as a stored file's does. */
export async function sniff(pieces: AsyncIterable<Buffer> | Iterable<Buffer>): Promise<Sniffed> {
  const digest = createHash('sha256');
  let [head, textBytes] = ['', 0 as number | null];
  let decoder: TextDecoder | undefined;
  const count = (piece?: Buffer): void => {
    if (textBytes === null || !decoder) return;
    const more = jsonBytesOf(decoder, piece);
    textBytes = more === null ? null : textBytes + more;
  };
  for await (const piece of pieces) {
    if (!decoder) [head, decoder] = [piece.toString('latin1', 0, HEAD_BYTES), decoderFor(piece)];
    digest.update(piece);
    count(piece);
  }
  count();
  const mediaType = binaryTypeOf(head, textBytes !== null) ?? (textBytes === null ? null : TEXT_TYPE);
  return { sha256: digest.digest('hex'), mediaType, textBytes: mediaType === TEXT_TYPE ? textBytes : null };
}
