import { quote, type SheetChoice, type SheetPreview, TRIAL_ROWS, UsageError } from '@sluice/contracts';
import { CsvTable } from './csv-table.js';
import { isWorkbook, type Source } from './source.js';
import type { Table } from './table.js';
import { XlsxTable } from './xlsx/xlsx-table.js';

const PREVIEW_LENGTH = { cell: 500, row: 200_000 };

export async function openTable(
  source: Source,
  { sheet, header_line: line }: SheetChoice,
  wanted: string[] = [],
  hint = '',
): Promise<Table> {
  if (await isWorkbook(source)) return XlsxTable.open(source, sheet, { wanted, line, hint });
  if (sheet !== undefined) throw new UsageError(`${source.name} is no workbook, so it has no sheet ${quote(sheet)}.`);
  return CsvTable.open(source, { wanted, line, hint });
}

/** Reads the whole table, so that a fault shows before anyone writes a prompt for it. */
export async function previewOf(table: Table): Promise<SheetPreview> {
  const { sheets, sheet, header } = table;
  const preview: SheetPreview = {
    sheets,
    sheet,
    header_line: header.line,
    columns: header.cells,
    row_count: 0,
    rows: [],
  };
  const length = Math.min(PREVIEW_LENGTH.cell, Math.floor(PREVIEW_LENGTH.row / header.cells.length));
  for await (const { line, cells } of table.rows())
    if (++preview.row_count <= TRIAL_ROWS)
      preview.rows.push({ line, cells: cells.map((cell) => cell.slice(0, length)) });
  return preview;
}
