import { type OutputFormat, splitItems, splitMembers, UsageError } from '@sluice/contracts';
import { fieldCell } from './prompting/answers.js';
import { type NewCell, textOfCell } from './table.js';
import { CSV_MARK, csvRow } from './text/index.js';
import { MAX_CELL_LENGTH } from './xlsx/edits.js';
import { newWorkbook } from './xlsx/new-workbook.js';

/** Empty cells count too, since a few short items with different members make a great many. */
const MOST = { columns: 1000, rows: 1_000_000, cells: 2_000_000 };
const SCALAR_TITLE = 'value';
const CUT_NOTE = '… [The rest does not fit in a cell. A CSV file has all of it.]';

/** An object that holds nothing but a list stands for that list. */
function itemsOf(json: string): string[] {
  const members = json.startsWith('{') ? [...splitMembers(json).values()] : [json];
  const [only = ''] = members;
  return members.length === 1 && only.startsWith('[') ? splitItems(only) : [json];
}

function membersOf(item: string): Map<string, string> {
  if (item.startsWith('{')) return splitMembers(item);
  return new Map(item === 'null' ? [] : [[SCALAR_TITLE, item]]);
}

/** The first row has the titles. */
function rowsOf(items: string[]): NewCell[][] {
  const names = new Set<string>();
  for (const item of items) for (const name of membersOf(item).keys()) names.add(name);
  const titles = names.size > 0 ? [...names] : [SCALAR_TITLE];
  if (titles.length > MOST.columns || items.length > MOST.rows || titles.length * items.length > MOST.cells)
    throw new UsageError(
      `The output makes ${items.length} rows of ${titles.length} columns, and a sheet may have ${MOST.rows} rows, ${MOST.columns} columns and ${MOST.cells} cells. Take it as jsonl.`,
    );
  const cellsOf = (members: Map<string, string>): NewCell[] => titles.map((name) => fieldCell(members.get(name)));
  return [titles, ...items.map((item) => cellsOf(membersOf(item)))];
}

function fitted(cell: NewCell): NewCell {
  if (typeof cell !== 'string' || cell.length <= MAX_CELL_LENGTH) return cell;
  return cell.slice(0, MAX_CELL_LENGTH - CUT_NOTE.length).toWellFormed() + CUT_NOTE;
}

/** A row for each item of a list, and a column for each member. It works on the JSON's text, so long numbers keep their digits. */
export async function* jsonAsFile(json: string, format: OutputFormat): AsyncGenerator<Buffer | string> {
  if (format === 'json') {
    yield `${json}\n`;
    return;
  }
  const items = itemsOf(json.trim());
  // In JSON, a line can end only between values.
  if (format === 'jsonl') for (const item of items) yield `${item.replace(/[\r\n]/g, '')}\n`;
  else if (format === 'xlsx') yield* newWorkbook({ Output: rowsOf(items).map((cells) => cells.map(fitted)) }, 'plain');
  else
    for (const [at, cells] of rowsOf(items).entries()) yield (at === 0 ? CSV_MARK : '') + csvRow(cells.map(textOfCell));
}
