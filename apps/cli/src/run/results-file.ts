import { createWriteStream, existsSync, renameSync, statSync } from 'node:fs';
import { basename, format, join, parse, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { UsageError } from '@sluice/contracts';
import { Bookmark } from './bookmark.js';
import { isFolder } from './input/documents.js';

/** A folder's results go beside it, also if it is given as `.`. */
function stemOf(path: string): string {
  if (!isFolder(path)) return format({ dir: parse(path).dir, name: parse(path).name });
  return join(path, '..', basename(resolve(path)));
}

export function outPathOf(path: string, extension: string, given: string | undefined, word = 'results'): string {
  const outPath = given ?? `${stemOf(path)}.${word}.${extension}`;
  if (resolve(outPath) === resolve(path))
    throw new UsageError('--out names the input file, which would be overwritten.');
  const ending = parse(outPath).ext.slice(1).toLowerCase();
  const isWorkbook = (kind: string): boolean => /^(xl[st][xmb]?|ods)$/.test(kind);
  const misleads = isWorkbook(ending) || (isWorkbook(extension) && /^(tsv|txt|jsonl?)$/.test(ending));
  if (ending !== extension && (misleads || (extension === 'jsonl' && ending === 'csv')))
    throw new UsageError(`The results of ${path} cannot be written as .${ending}. Let --out end in .${extension}.`);
  if (existsSync(outPath) && !statSync(outPath).isFile())
    throw new UsageError(`--out must name a plain file, and ${outPath} is none.`);
  return outPath;
}

export async function writeResults(
  content: AsyncIterable<string | Buffer>,
  outPath: string,
  bookmark: Bookmark,
  fingerprint: string,
): Promise<void> {
  const draft = `${outPath}.${process.pid}.part`;
  await pipeline(content, createWriteStream(draft));
  const mark = bookmark.read(fingerprint);
  // This work's own results so far are only being brought up to date.
  if (!mark?.hasResults) keepCopy(outPath);
  renameSync(draft, outPath);
  if (mark) bookmark.write({ ...mark, hasResults: true });
}

/** Earlier results have been paid for. */
export function keepCopy(path: string): void {
  if (!existsSync(path)) return;
  const { dir, name, ext } = parse(path);
  const copyAt = (number: number): string => format({ dir, name: `${name}.${number}`, ext });
  let number = 1;
  while (existsSync(copyAt(number))) number++;
  renameSync(path, copyAt(number));
  console.error(`The earlier results are now in ${copyAt(number)}`);
}
