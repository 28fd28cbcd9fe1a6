import { readFileSync } from 'node:fs';
import { codeOf, messageOf, quote, UsageError } from '@sluice/contracts';
import { markedEncodingOf } from '@sluice/sheets/text';

export function unreadable(path: string, error: unknown): UsageError {
  return new UsageError(
    codeOf(error) === 'ENOENT' ? `There is no file ${quote(path)}.` : `Cannot read ${path}: ${messageOf(error)}.`,
  );
}

/** UTF-8, or UTF-16 with a mark. Undefined for anything else, since reading it as text would damage it. */
export function decodedText(bytes: Buffer): string | undefined {
  try {
    const text = new TextDecoder(markedEncodingOf(bytes), { fatal: true }).decode(bytes);
    return text.includes('\0') ? undefined : text;
  } catch (error) {
    if (codeOf(error)?.startsWith('ERR_ENCODING')) return undefined;
    throw error;
  }
}

export function readText(path: string): string {
  try {
    const text = decodedText(readFileSync(path));
    if (text !== undefined) return text;
  } catch (error) {
    throw unreadable(path, error);
  }
  throw new UsageError(
    `${path} is not text in UTF-8, or in UTF-16 with a byte-order mark. If it is text, save it as UTF-8. To send a PDF or an image, use sluice run with a folder, or with --attach.`,
  );
}
