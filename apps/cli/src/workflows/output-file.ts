import { accessSync, constants, createWriteStream, existsSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { codeOf, messageOf, OUTPUT_FORMATS, type OutputFormat, UsageError } from '@sluice/contracts';
import { jsonAsFile } from '@sluice/sheets';
import { keepCopy } from '../run/results-file.js';

export interface OutputFile {
  path: string;
  format: OutputFormat;
}

function unwritable(path: string, error: unknown): UsageError {
  const code = codeOf(error);
  const reason = code === 'ENOENT' || code === 'ENOTDIR' ? 'Its folder does not exist.' : messageOf(error);
  return new UsageError(`Cannot write ${path}. ${reason}`);
}

/** Checked before anything is paid for. */
export function outputFileAt(path: string | undefined): OutputFile | undefined {
  if (path === undefined) return undefined;
  const format = OUTPUT_FORMATS.find((known) => extname(path).toLowerCase() === `.${known}`);
  if (!format) throw new UsageError(`--out must end in one of .${OUTPUT_FORMATS.join(', .')}.`);
  if (existsSync(path) && !statSync(path).isFile())
    throw new UsageError(`--out must name a plain file, and ${path} is none.`);
  try {
    accessSync(`${dirname(path)}/.`, constants.W_OK);
  } catch (error) {
    throw unwritable(path, error);
  }
  return { path, format };
}

export async function writeOutput(json: string, { path, format }: OutputFile): Promise<void> {
  const draft = `${path}.${process.pid}.part`;
  try {
    await pipeline(jsonAsFile(json, format), createWriteStream(draft));
    keepCopy(path);
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    // A department that keeps no content has erased it by now, so this may be the only copy.
    console.log(json);
    throw unwritable(path, error);
  }
}
