import type { NewCells } from '../table.js';
import { referenceTo } from './cell-text.js';
import { cellXml } from './edits.js';
import { Cursor } from './sheet-reader.js';
import { type Edit, openTag, prefixOf } from './xml.js';

/** Puts new cells in the place of those from `firstColumn` on. A row's cells must stay in the order of their columns. */
export function refillEdit(firstColumn: number, changes: AsyncIterator<NewCells, undefined>): Edit {
  const cursor = new Cursor();
  let next: NewCells | undefined;
  let [isLeftOut, isWritten] = [false, false];
  const takeNext = async (xml: string): Promise<string> => {
    [next, isWritten] = [(await changes.next()).value, false];
    return xml;
  };
  const once = (prefix: string, { line, cells }: NewCells): string => {
    if (isWritten) return '';
    isWritten = true;
    return cells.map((cell, at) => cellXml(prefix, referenceTo(firstColumn + at, line), cell, undefined)).join('');
  };
  return (event) => {
    cursor.follow(event);
    if (isLeftOut) {
      isLeftOut = !(event.type === 'close' && event.name === 'c');
      return '';
    }
    if (event.type === 'text') return undefined;
    if (event.type === 'open' && event.name === 'sheetData') return takeNext(openTag(event.tag, event.attributes));
    if (next?.line !== cursor.line) return undefined;
    if (event.type === 'close')
      return event.name === 'row' ? takeNext(`${once(prefixOf(event), next)}</${event.tag}>`) : undefined;
    const { name, tag, attributes } = event;
    if (name === 'row') return openTag(tag, { ...attributes, spans: undefined });
    if (name !== 'c' || cursor.column < firstColumn) return undefined;
    isLeftOut = cursor.column < firstColumn + next.cells.length;
    // A cell that does not say where it is would move with those before it.
    const placed = openTag(tag, { ...attributes, r: referenceTo(cursor.column, cursor.line) });
    return isLeftOut ? '' : once(prefixOf(event), next) + placed;
  };
}
