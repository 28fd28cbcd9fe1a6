import { readFileSync } from 'node:fs';
import { codeOf, messageOf, quote, UsageError } from '@sluice/contracts';
import { markedEncodingOf } from '@sluice/sheets/text';

export function unreadable(path: string, error: unknown): UsageError {
  return new UsageError(
    codeOf(error) === 'ENOENT' ? `There is no file ${quote(path)}.` : `Cannot read ${path}: ${messageOf(error)}.`,
  );
}

/** UTF-8, or UTF-16 with a mark. Anything else is refused, since reading it as text would damage it. */
export function readText(path: string): string {
  try {
    const bytes = readFileSync(path);
    const text = new TextDecoder(markedEncodingOf(bytes), { fatal: true }).decode(bytes);
    if (!text.includes('\0')) return text;
  } catch (error) {
    if (!codeOf(error)?.startsWith('ERR_ENCODING')) throw unreadable(path, error);
  }
  throw new UsageError(
    `${path} is not text in UTF-8, or in UTF-16 with a byte-order mark. If it is text, save it as UTF-8. To send a PDF or an image, use sluice run with a folder, or with --attach.`,
  );
}
