import type { SheetLayout } from '@sluice/contracts';
import type { Parent } from '@sluice/runtime';
import { answersAlone, latestResults } from '../prompting/answers.js';
import { PromptedTable } from '../prompting/prompted-table.js';
import { openStored, type StoredSheet, writeAll } from './stored-sheet.js';

interface Input {
  /** Absent if the spreadsheet itself is gone. */
  sheet?: StoredSheet;
  layout: SheetLayout;
  /** The names under which the results are read, a retry's after those that it replaces. */
  results: string[];
}

/** Writes the spreadsheet with its answers, and gives the extension of its name. */
export async function run({ sheet, layout, results: names }: Input, parent: Parent): Promise<string> {
  const results = latestResults(names.map((name) => parent.read(name)));
  const shape = { ...layout, endpoint: layout.endpoint ?? '/v1/chat/completions' };
  const table = sheet && (await openStored(sheet, layout, parent, layout.variables));
  await writeAll(parent, table ? new PromptedTable(table, shape).withAnswers(results) : answersAlone(results, shape));
  return table?.extension ?? 'csv';
}
