import type { SheetLayout } from '@sluice/contracts';
import type { Parent } from '@sluice/runtime';
import { openPrompted, type PromptedSheet, writeAll } from './stored-sheet.js';

/** Writes a batch file, and says how to put its answers back. */
export async function run(input: PromptedSheet, parent: Parent): Promise<Omit<SheetLayout, 'fileId'>> {
  const { prompted, asking } = await openPrompted(input, parent);
  const { limit, encoding, leave_out: leaveOut, endpoint, attach, reuse } = input.recipe;
  await writeAll(parent, prompted.batchFile(asking.bodyOf, limit));
  const { sheet, header } = prompted.table;
  return {
    variables: asking.variables,
    fields: asking.fields,
    ...{ endpoint, attach, reuse },
    sheet: sheet ?? undefined,
    header_line: header.line,
    leave_out: leaveOut,
    encoding,
  };
}
