import type { SheetChoice, SheetPreview } from '@sluice/contracts';
import type { Parent } from '@sluice/runtime';
import { previewOf } from '../open-table.js';
import { openStored, type StoredSheet } from './stored-sheet.js';

export async function run(
  { sheet, choice }: { sheet: StoredSheet; choice: SheetChoice },
  parent: Parent,
): Promise<SheetPreview> {
  return previewOf(await openStored(sheet, choice, parent));
}
