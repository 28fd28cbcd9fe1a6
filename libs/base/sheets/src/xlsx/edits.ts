import { type NewCell, type NewCells, textOfCell } from '../table.js';
import { escapeCell, rangeIn, referenceTo } from './cell-text.js';
import { Cursor } from './sheet-reader.js';
import type { DeclaredTable, SheetEntry } from './workbook.js';
import { type Attributes, type Edit, element, escapeXml, isOn, openTag, prefixOf } from './xml.js';

export const MAX_CELL_LENGTH = 32_767;

/** New columns for a sheet. */
export interface Extension {
  sheet: SheetEntry;
  /** From here on, the sheet's cells are empty, and under no merge. */
  firstColumn: number;
  titles: NewCells;
  added: AsyncIterator<NewCells, undefined>;
}

/** An inline text is never run as a formula. */
export function cellXml(
  prefix: string,
  reference: string,
  cell: NewCell,
  style: string | undefined,
  numberStyle?: string,
): string {
  if (cell === '') return '';
  if (typeof cell !== 'string')
    return element(`${prefix}c`, { r: reference, s: numberStyle }, element(`${prefix}v`, {}, cell.number));
  const text = element(
    `${prefix}t`,
    { 'xml:space': 'preserve' },
    escapeXml(escapeCell(cell.slice(0, MAX_CELL_LENGTH))),
  );
  return element(`${prefix}c`, { r: reference, s: style, t: 'inlineStr' }, element(`${prefix}is`, {}, text));
}

function lastColumnOf({ firstColumn, titles }: Extension): number {
  return firstColumn + titles.cells.length - 1;
}

function widened(range: string | undefined, extension: Extension): string {
  const { firstColumn, firstLine, lastColumn, lastLine } = rangeIn(range);
  return `${referenceTo(firstColumn, firstLine)}:${referenceTo(Math.max(lastColumn, lastColumnOf(extension)), lastLine)}`;
}

/** Sorting by a filter that ended before the answers would part them from their rows. */
function widenedFilter(range: string, extension: Extension): string {
  return rangeIn(range).firstLine === extension.titles.line ? widened(range, extension) : range;
}

/** Columns that are hidden, such as all the unused ones, in up to three parts, of which the new columns' is shown. */
function withNewColumnsShown(tag: string, columns: Attributes, extension: Extension): string | undefined {
  const [min, max] = [Number(columns.min), Number(columns.max)];
  const [first, last] = [Math.max(min, extension.firstColumn + 1), Math.min(max, lastColumnOf(extension) + 1)];
  const isHidden = isOn(columns.hidden) || Number(columns.width) === 0;
  if (!isHidden || !(first <= last)) return undefined;
  const parts: [number, number, Attributes][] = [
    [min, first - 1, {}],
    [first, last, { hidden: undefined, width: '12' }],
    [last + 1, max, {}],
  ];
  return parts
    .filter(([from, to]) => from <= to)
    .map(([from, to, changes]) => openTag(tag, { ...columns, min: String(from), max: String(to), ...changes }))
    .join(`</${tag}>`);
}

/** New cells at the ends of the rows. */
export function sheetEdit(extension: Extension): Edit {
  const { firstColumn, titles, added } = extension;
  const cursor = new Cursor();
  let next: NewCells | undefined = titles;
  let isLeftOut = false;
  let lastStyle: string | undefined;
  const endRow = async (prefix: string, { cells, line }: NewCells): Promise<string> => {
    const style = next === titles ? lastStyle : undefined;
    next = (await added.next()).value;
    const xml = cells.map((cell, at) => cellXml(prefix, referenceTo(firstColumn + at, line), cell, style));
    return `${xml.join('')}</${prefix}row>`;
  };
  return (event) => {
    cursor.follow(event);
    if (event.type === 'open' && event.name === 'c') {
      // A cell with nothing but a style would stand in the place of a new one.
      isLeftOut = next?.line === cursor.line && cursor.column >= firstColumn;
      if (!isLeftOut) lastStyle = event.attributes.s;
    }
    if (isLeftOut) {
      isLeftOut = !(event.type === 'close' && event.name === 'c');
      return '';
    }
    if (event.type === 'close' && event.name === 'row' && next?.line === cursor.line)
      return endRow(prefixOf(event), next);
    if (event.type !== 'open') return undefined;
    const { name, tag, attributes } = event;
    if (name === 'row') return openTag(tag, { ...attributes, spans: undefined });
    // Some readers go no further than the range that a sheet declares.
    if (name === 'dimension') return openTag(tag, { ref: widened(attributes.ref, extension) });
    if (name === 'autoFilter' && attributes.ref)
      return openTag(tag, { ...attributes, ref: widenedFilter(attributes.ref, extension) });
    return name === 'col' ? withNewColumnsShown(tag, attributes, extension) : undefined;
  };
}

/** The workbook names the range of a sheet's filter once more. */
export function filterNameEdit(extension: Extension): Edit {
  let isInName = false;
  return (event) => {
    if (event.type !== 'text') {
      const { name, localSheetId } = event.type === 'open' ? event.attributes : ({} as Attributes);
      isInName = name === '_xlnm._FilterDatabase' && Number(localSheetId) === extension.sheet.index;
      return undefined;
    }
    const [, sheet, range] = (isInName && /^(.{1,300}!)([$A-Z\d:]{1,30})$/.exec(event.text)) || [];
    if (sheet === undefined || range === undefined) return undefined;
    return escapeXml(sheet + widenedFilter(range.replaceAll('$', ''), extension).replace(/[A-Z]+|\d+/g, '$$$&'));
  };
}

/** A table that a query fills has columns only for the query's fields. */
export function canGrow({ range, isPlain }: DeclaredTable, { firstColumn, titles }: Extension): boolean {
  return isPlain && range.firstLine === titles.line && range.lastColumn === firstColumn - 1;
}

export function tableEdit(extension: Extension): Edit {
  const names = extension.titles.cells.map((title) => escapeCell(textOfCell(title)).replaceAll('\n', '_x000a_'));
  let lastId = 0;
  return (event) => {
    if (event.type === 'text') return undefined;
    if (event.type === 'close') {
      if (event.name !== 'tableColumns') return undefined;
      const columns = names.map((name) => element(`${prefixOf(event)}tableColumn`, { id: String(++lastId), name }));
      return `${columns.join('')}</${event.tag}>`;
    }
    const { name, tag, attributes } = event;
    if (name === 'tableColumn') lastId = Math.max(lastId, Number(attributes.id) || 0);
    if (name === 'tableColumns' && attributes.count)
      return openTag(tag, { count: String(Number(attributes.count) + names.length) });
    const isRange = attributes.ref && ['table', 'autoFilter', 'sortState'].includes(name);
    return isRange ? openTag(tag, { ...attributes, ref: widened(attributes.ref, extension) }) : undefined;
  };
}
