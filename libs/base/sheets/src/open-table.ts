import { quote, type SheetChoice, type SheetPreview, TRIAL_ROWS, UsageError } from '@sluice/contracts';
import { CsvTable } from './csv-table.js';
import { DoubtfulRows } from './doubts.js';
import { fileColumnsOf } from './prompting/file-names.js';
import { isWorkbook, type Source } from './source.js';
import type { Row, Table } from './table.js';
import { couldCall } from './text/index.js';
import { XlsxTable } from './xlsx/xlsx-table.js';

const PREVIEW_LENGTH = { cell: 500, row: 200_000 };

interface Needs {
  /** The columns that the prompt names. */
  wanted?: string[];
  /** A sentence for when one of them is missing. */
  hint?: string;
  takesLongRows?: boolean;
}

export async function openTable(
  source: Source,
  { sheet, header_line: line, leave_out: leaveOut }: SheetChoice,
  { wanted = [], hint, takesLongRows }: Needs = {},
): Promise<Table> {
  const kind = (await isWorkbook(source)) ? XlsxTable : CsvTable;
  if (kind === CsvTable && sheet !== undefined)
    throw new UsageError(`${source.name} is no workbook, so it has no sheet ${quote(sheet)}.`);
  return kind.open(source, { sheet, leaveOut, takesLongRows }, { wanted, line, hint });
}

/** Reads the whole table, so that a fault shows before anyone writes a prompt for it. */
export async function previewOf(table: Table): Promise<SheetPreview> {
  const { sheets, sheet, header, extension } = table;
  const length = Math.min(PREVIEW_LENGTH.cell, Math.floor(PREVIEW_LENGTH.row / header.cells.length));
  const guardedIn = ({ cells }: Row): number => (extension === 'csv' ? cells.filter(couldCall).length : 0);
  const [rows, doubtful]: [SheetPreview['rows'], DoubtfulRows] = [[], new DoubtfulRows()];
  let [count, guarded] = [0, [...header.above, header].reduce((sum, row) => sum + guardedIn(row), 0)];
  for await (const row of table.rows()) {
    doubtful.add(row);
    guarded += guardedIn(row);
    if (!row.skipReason && ++count <= TRIAL_ROWS)
      rows.push({ line: row.line, cells: row.cells.map((cell) => cell.slice(0, length)) });
  }
  return {
    ...{ sheets, sheet, header_line: header.line, columns: header.names },
    ...{ row_count: count, rows, doubts: doubtful.views, guarded_cells: guarded },
    file_columns: fileColumnsOf(header.names, rows),
  };
}
