import { readFileSync, statSync } from 'node:fs';
import { extname } from 'node:path';
import { entryIdSchema, type EntryView, MAX_ENTRY_ID_LENGTH, UsageError } from '@sluice/contracts';
import { decodedText, unreadable } from '../run/input/text-file.js';
import { partsOf } from './parts.js';

const MAX_FILE_MB = 100;
const MARKDOWN = ['.md', '.markdown', '.mdx'];
const TEXT = [...MARKDOWN, '.txt', '.text', '.rst', '.adoc', '.csv', '.tsv'];
/** For the sign and the number of a part. */
const SUFFIX_LENGTH = 8;

export const READABLE = [...TEXT, '.pdf'];

export function isReadable(name: string): boolean {
  return READABLE.includes(extname(name).toLowerCase());
}

/** The file of which an entry is a part, if this command has made it. */
export function fileOf({ id, metadata: { file } }: EntryView): string | undefined {
  return typeof file === 'string' && id.replace(/#\d+$/, '#') === `${file}#` ? file : undefined;
}

function bytesOf(path: string): Buffer {
  try {
    const stats = statSync(path);
    if (stats.isFile() && stats.size <= MAX_FILE_MB * 2 ** 20) return readFileSync(path);
  } catch (error) {
    throw unreadable(path, error);
  }
  throw new UsageError(`It is larger than ${MAX_FILE_MB} MB, or no plain file.`);
}

async function pagesOf(bytes: Buffer): Promise<string[]> {
  const { extractText, getDocumentProxy } = await import('unpdf');
  let pages: string[];
  try {
    const pdf = await getDocumentProxy(new Uint8Array(bytes), { verbosity: 0 });
    ({ text: pages } = await extractText(pdf).finally(() => pdf.loadingTask.destroy()));
  } catch (error) {
    const isLocked = error instanceof Error && error.name === 'PasswordException';
    throw new UsageError(isLocked ? 'It needs a password.' : 'It is damaged, or no PDF.');
  }
  if (pages.every((page) => page.trim() === '')) throw new UsageError('It has no text. A scan needs OCR first.');
  return pages;
}

async function partsIn(path: string): Promise<{ text: string; page?: number }[]> {
  const [bytes, extension] = [bytesOf(path), extname(path).toLowerCase()];
  if (extension === '.pdf') {
    return (await pagesOf(bytes)).flatMap((page, at) =>
      partsOf(page, { isMarkdown: false }).map((text) => ({ text, page: at + 1 })),
    );
  }
  const whole = decodedText(bytes);
  if (whole === undefined) throw new UsageError('It is not text in UTF-8 or UTF-16. Save it as UTF-8.');
  return partsOf(whole, { isMarkdown: MARKDOWN.includes(extension) }).map((text) => ({ text }));
}

/** `file` is its name within the folder. Throws a `UsageError` that says why it cannot be added. */
export async function entriesOf(path: string, file: string): Promise<EntryView[]> {
  const most = MAX_ENTRY_ID_LENGTH - SUFFIX_LENGTH;
  if (file.length > most || !entryIdSchema.safeParse(file).success)
    throw new UsageError(`Its name has a control character, or more than ${most} characters.`);
  return (await partsIn(path)).map(({ text, page }, at) => ({
    id: `${file}#${at + 1}`,
    text,
    metadata: { file, page },
  }));
}
