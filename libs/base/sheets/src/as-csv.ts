import { type NewCells, type Table, textOfCell } from './table.js';
import { CSV_MARK, csvRow } from './text/index.js';

/** A workbook's sheet that comes back as a CSV file. */
export function asCsv(table: Table): Table {
  const { sheet, sheets, header } = table;
  async function* written(
    titles: string[],
    added: AsyncIterator<NewCells, undefined>,
    column?: number,
  ): AsyncGenerator<string> {
    yield CSV_MARK + csvRow(titles, ',', header.cells);
    for await (const { cells } of table.rows())
      yield csvRow(((await added.next()).value?.cells ?? []).map(textOfCell), ',', cells, column);
  }
  return {
    extension: 'csv',
    sheet,
    sheets,
    header,
    rows: () => table.rows(),
    withColumns: written,
    withCells: (firstColumn, changes) => written([], changes, firstColumn),
  };
}
