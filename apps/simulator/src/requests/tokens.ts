import { pdfIn } from './pdfs.js';

const BYTES_PER_TOKEN = 4;
/** Beside its text. */
const PAGE_TOKENS = 500;
/** A picture, a sound or a file that shows no pages costs at most a thousand tokens, however large it is. */
const MAX_MEDIA_BYTES = 1000 * BYTES_PER_TOKEN;
/** More than any context holds. */
const MAX_PDF_BYTES = 2 ** 24;

function shortenMedia(this: { type?: unknown }, key: string, value: unknown): unknown {
  if (typeof value !== 'string') return value;
  const pdf = pdfIn(value);
  if (pdf) return ' '.repeat(Math.min(pdf.pages * PAGE_TOKENS * BYTES_PER_TOKEN + pdf.textBytes, MAX_PDF_BYTES));
  const isMedia =
    key === 'file_data' || (key === 'data' && this.type !== 'text') || /^data:\S{0,99};base64,/.test(value);
  return isMedia ? value.slice(0, MAX_MEDIA_BYTES) : value;
}

export function countTokens(...parts: unknown[]): number {
  let tokens = 0;
  for (const part of parts) {
    if (part == null) continue;
    const whole = JSON.stringify(part);
    const hasMedia = whole.length > MAX_MEDIA_BYTES || whole.includes('JVBERi');
    const text = hasMedia ? JSON.stringify(part, shortenMedia) : whole;
    tokens += Math.ceil(Buffer.byteLength(text) / BYTES_PER_TOKEN);
  }
  return tokens;
}
