import { text } from 'node:stream/consumers';
import type { OutputFormat } from '@sluice/contracts';
import type { Parent } from '@sluice/runtime';
import { jsonAsFile } from '../json-rows.js';
import { SHEET_BYTES, writeAll } from './stored-sheet.js';

/** Writes the JSON that its parent has as rows. */
export async function run({ format }: { format: OutputFormat }, parent: Parent): Promise<null> {
  await writeAll(parent, jsonAsFile(await text(parent.read(SHEET_BYTES)), format));
  return null;
}
