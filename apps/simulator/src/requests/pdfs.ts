import { inflateSync } from 'node:zlib';

const MAX_STREAM_BYTES = 2 ** 24;

export interface PdfContent {
  pages: number;
  textBytes: number;
}

function unpacked(stream: string): string {
  try {
    return inflateSync(Buffer.from(stream, 'latin1'), { maxOutputLength: MAX_STREAM_BYTES }).toString('latin1');
  } catch {
    return '';
  }
}

/** A rough reading, which owes nothing to the product's library. Undefined unless the value is a PDF in base64 that shows pages. */
export function pdfIn(value: unknown): PdfContent | undefined {
  const start = typeof value === 'string' ? /^(?:data:\S{0,99};base64,)?(?=JVBERi)/.exec(value) : null;
  if (!start) return undefined;
  const file = Buffer.from(start.input.slice(start[0].length), 'base64').toString('latin1');
  const streams = file.split(/\bstream\r?\n/).slice(1);
  const all = [file, ...streams.map(unpacked)].join('\n');
  const pages = all.match(/\/Type\s*\/Page\b/g)?.length ?? 0;
  const texts = all.match(/(?<=\()[^()]{1,2000}(?=\)\s*Tj)/g) ?? [];
  return pages === 0 ? undefined : { pages, textBytes: texts.join('').length };
}
