import { quote, type SheetPreview } from '@sluice/contracts';
import { asCsv, openTable, previewOf, type Source, type Table } from '@sluice/sheets';
import { headerNote, type InputFlags } from './source.js';

function notesOn(preview: SheetPreview, { sheet, headerLine, leaveOut = [] }: InputFlags): (string | false)[] {
  const { sheets, header_line: line, doubts, guarded_cells: guarded } = preview;
  return [
    sheet === undefined &&
      sheets.length > 1 &&
      `Using the sheet ${quote(preview.sheet ?? '')}. --sheet chooses another.`,
    headerLine === undefined && headerNote(line),
    ...doubts.map(({ kind, message }) =>
      leaveOut.includes(kind) ? `Left out: ${message}` : `${message} --leave-out ${kind} skips such rows.`,
    ),
    guarded > 0 && `Cells of yours that could run as formulas come back with a ' in front. There are ${guarded}.`,
  ];
}

/** Opens a sheet as the flags say, and tells how it was read before anything is paid for. */
export async function openSheet(
  source: Source,
  flags: InputFlags,
  needs?: Parameters<typeof openTable>[2],
): Promise<{ table: Table; preview: SheetPreview }> {
  const { sheet, headerLine, leaveOut, out = '' } = flags;
  const opened = await openTable(source, { sheet, header_line: headerLine, leave_out: leaveOut }, needs);
  const table = opened.extension !== 'csv' && /\.csv$/i.test(out) ? asCsv(opened) : opened;
  const preview = await previewOf(table);
  for (const note of notesOn(preview, flags)) if (note) console.error(note);
  return { table, preview };
}
