import { type SheetChoice, type SheetRecipe, UsageError } from '@sluice/contracts';
import type { Parent } from '@sluice/runtime';
import { type Asking, askingByPrompt, columnsOf } from '../prompting/asking.js';
import { describeUnused, matchUploads } from '../prompting/file-names.js';
import { openTable } from '../open-table.js';
import { PromptedTable } from '../prompting/prompted-table.js';
import type { Table } from '../table.js';

/** The name under which a task reads its spreadsheet. */
export const SHEET_BYTES = 'sheet';

/** A spreadsheet whose bytes the helper's parent has. */
export interface StoredSheet {
  name: string;
  maxLineBytes: number;
}

export interface PromptedSheet {
  sheet: StoredSheet;
  recipe: SheetRecipe;
  maxRequestBytes: number;
}

export function openStored(sheet: StoredSheet, choice: SheetChoice, parent: Parent, wanted?: string[]): Promise<Table> {
  const source = {
    ...sheet,
    bytes: (): AsyncIterable<Buffer> => parent.read(SHEET_BYTES),
    encoding: choice.encoding,
    encodingHint: 'Or choose its encoding, such as windows-1252.',
  };
  return openTable(source, choice, { wanted });
}

export async function openPrompted(
  { sheet, recipe, maxRequestBytes }: PromptedSheet,
  parent: Parent,
): Promise<{ prompted: PromptedTable; asking: Asking }> {
  const asking = askingByPrompt(recipe, { maxRequestBytes, fileIdOf: (name) => fileIds.get(name) });
  const prompted = new PromptedTable(await openStored(sheet, recipe, parent, columnsOf(asking)), asking);
  const fileIds: Map<string, string> = matchUploads(await prompted.namedFiles(recipe.limit), recipe.files ?? {});
  if (recipe.reuse && (await prompted.isAllRun()) && (await prompted.countAnswered()) > 0) {
    const named = await new PromptedTable(prompted.table, { ...asking, reuse: false }).namedFiles();
    throw new UsageError(
      `Every row has an answer already, so there is nothing to run.${describeUnused(named, recipe.files ?? {})}`,
    );
  }
  return { asking, prompted };
}

const PIECE_BYTES = 2 ** 18;

/** Each piece costs a message, so rows are gathered. Each also costs the parent a copy, so none is large. */
export async function writeAll(parent: Parent, output: AsyncIterable<Buffer | string>): Promise<void> {
  let [gathered, bytes]: [Buffer[], number] = [[], 0];
  const flush = async (): Promise<void> => {
    const all = Buffer.concat(gathered);
    [gathered, bytes] = [[], 0];
    for (let at = 0; at < all.length; at += PIECE_BYTES) await parent.write(all.subarray(at, at + PIECE_BYTES));
  };
  for await (const more of output) {
    const piece = Buffer.from(more);
    gathered.push(piece);
    if ((bytes += piece.length) >= PIECE_BYTES / 2) await flush();
  }
  await flush();
}
