import { createHash } from 'node:crypto';
import { createReadStream, readdirSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { Readable } from 'node:stream';
import { codeOf, MAX_ATTACHED_FILES, MAX_FILE_BYTES, messageOf, quote, UsageError } from '@sluice/contracts';
import { isDocumentName, MAX_LINE_BYTES, type NamedFile, refuseFiles, type Source } from '@sluice/sheets';
import type { Api } from '../api.js';
import { StatusLine } from '../progress.js';
import { unreadable } from './text-file.js';

export const FILE_COLUMN = 'file';
const UPLOADS_AT_ONCE = 4;

/** A sheet, and where the files are that its cells name. */
export interface SheetWithFiles {
  source: Source;
  /** Undefined for a name that may not be followed. */
  pathOf: (name: string) => string | undefined;
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch (error) {
    throw unreadable(path, error);
  }
}

/** Hidden files and folders are passed over, as are links to folders. */
export function* namesIn(folder: string, within = ''): Generator<string> {
  for (const entry of readdirSync(join(folder, within), { withFileTypes: true })) {
    if (entry.name.startsWith('.')) continue;
    if (entry.isDirectory()) yield* namesIn(folder, `${within}${entry.name}/`);
    else yield within + entry.name;
  }
}

export const compareNames = new Intl.Collator('en', { numeric: true }).compare;

/** Each document's path, by its name. `out` must not become one of them on the next run. */
export function documentsIn(folder: string, out: string | undefined): Map<string, string> {
  if (out !== undefined && isWithin(folder, out))
    throw new UsageError(`--out is inside ${folder}, where the results would be taken for a document.`);
  // A cell is read without the spaces around it.
  const [paths, others] = [new Map<string, string>(), { count: 0, first: '' }];
  try {
    for (const name of namesIn(folder)) {
      if (paths.has(name.trim())) throw new UsageError(`Two files are named ${quote(name.trim())}, but for spaces.`);
      if (isDocumentName(name)) paths.set(name.trim(), join(folder, name));
      else if (others.count++ === 0) others.first = name;
      if (paths.size > MAX_ATTACHED_FILES)
        throw new UsageError(`${folder} has more than ${MAX_ATTACHED_FILES} documents. Split it.`);
    }
  } catch (error) {
    throw error instanceof UsageError ? error : unreadable(folder, error);
  }
  if (paths.size === 0) throw new UsageError(`${folder} has no PDF, image or text file.`);
  if (others.count > 0)
    console.error(
      `Files that are no PDF, image or text are left out: ${others.count}, such as ${quote(others.first)}.`,
    );
  return paths;
}

/** A folder as a sheet of one column, with a row for each document. */
export function folderSheet(folder: string, out: string | undefined): SheetWithFiles {
  const paths = documentsIn(folder, out);
  const names = [...paths.keys()].sort(compareNames);
  const csv = Buffer.from([FILE_COLUMN, ...names.map((name) => `"${name.replaceAll('"', '""')}"`)].join('\n'));
  return {
    source: { name: folder, bytes: () => Readable.from([csv]), encodingHint: '', maxLineBytes: MAX_LINE_BYTES },
    pathOf: (name) => paths.get(name),
  };
}

function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** Someone else may have written the sheet, so it cannot name just any file of this computer. */
export function besideSheet(source: Source): SheetWithFiles {
  const folder = dirname(source.name);
  const pathOf = (name: string): string | undefined => {
    const path = resolve(folder, name.replaceAll('\\', '/'));
    const start = [folder, '.'].find((one) => isWithin(one, path));
    const isHidden = (way: string): boolean => way.split(sep).some((step) => step.startsWith('.'));
    return start === undefined || isHidden(relative(start, path)) ? undefined : path;
  };
  return { source, pathOf };
}

export function problemWith(path: string | undefined): string | undefined {
  if (path === undefined) return "is hidden, or outside both the sheet's folder and the current one";
  try {
    const stats = statSync(path);
    if (!stats.isFile()) return 'is no plain file';
    if (stats.size > MAX_FILE_BYTES) return `is larger than ${MAX_FILE_BYTES / 2 ** 30} GB`;
    return stats.size === 0 ? 'is empty' : undefined;
  } catch (error) {
    return codeOf(error) === 'ENOENT' ? 'does not exist' : `cannot be read (${codeOf(error) ?? messageOf(error)})`;
  }
}

async function sha256Of(path: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const piece of createReadStream(path)) hash.update(piece as Buffer);
  return hash.digest('hex');
}

/** Gives each name's file id. What the gateway has already is not sent again, so an interrupted upload goes on. */
export async function uploadDocuments(
  api: Api,
  files: NamedFile[],
  pathOf: SheetWithFiles['pathOf'],
): Promise<Map<string, string>> {
  const faultsOf = (file: NamedFile): (NamedFile & { problem: string })[] => {
    const problem = problemWith(pathOf(file.name));
    return problem === undefined ? [] : [{ ...file, problem }];
  };
  refuseFiles(files.flatMap(faultsOf));
  const [ids, left, status] = [new Map<string, string>(), files.values(), new StatusLine(process.stderr)];
  let sentCount = 0;
  const work = async (): Promise<void> => {
    for (const { name } of left) {
      const path = pathOf(name) ?? '';
      try {
        const knownId = await api.findDocument(await sha256Of(path), basename(path));
        ids.set(name, knownId ?? (await api.uploadDocument(path, basename(path))));
        if (knownId === undefined) sentCount++;
      } catch (error) {
        throw new UsageError(`Cannot upload ${quote(name)}. ${messageOf(error)} Nothing was run.`);
      }
      status.show(`Uploading ${ids.size}/${files.length}`, ids.size / files.length);
    }
  };
  await Promise.all(Array.from({ length: UPLOADS_AT_ONCE }, work)).finally(() => status.clear());
  if (files.length > 0)
    console.error(`Files: ${files.length}. Uploaded now: ${sentCount}. There already: ${files.length - sentCount}.`);
  return ids;
}
