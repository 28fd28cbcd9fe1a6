import { Readable } from 'node:stream';
import { ZipFile } from 'yazl';
import type { NewCell, NewCells } from '../table.js';
import { Archive, damaged } from './archive.js';
import { columnIn, escapeCell, referenceTo } from './cell-text.js';
import { Cursor } from './sheet-reader.js';
import type { SheetEntry } from './workbook.js';

export const MAX_CELL_LENGTH = 32_767;

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\n': '&#10;',
  '\r': '&#13;',
  '\t': '&#9;',
};

const IN_TEXT = /[&<>\r]/g;
const IN_ATTRIBUTE = /[&<>"\n\r\t]/g;

function escapeXml(text: string, signs: RegExp): string {
  return text.replace(signs, (sign) => ENTITIES[sign] ?? sign);
}

function openTag(tag: string, attributes: Record<string, string | undefined>): string {
  const pairs = Object.entries(attributes).map(([name, value]) =>
    value === undefined ? '' : ` ${name}="${escapeXml(value, IN_ATTRIBUTE)}"`,
  );
  return `<${tag}${pairs.join('')}>`;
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
  const within = (name: string, inner: string, attributes = {}): string =>
    `${openTag(prefix + name, attributes)}${inner}</${prefix}${name}>`;
  if (typeof cell !== 'string') return within('c', within('v', cell.number), { r: reference, s: numberStyle });
  const text = within('t', escapeXml(escapeCell(cell.slice(0, MAX_CELL_LENGTH)), IN_TEXT), { 'xml:space': 'preserve' });
  return within('c', within('is', text), { r: reference, s: style, t: 'inlineStr' });
}

export interface Extension {
  sheet: SheetEntry;
  /** From here on, the sheet's cells are empty. */
  firstColumn: number;
  titles: NewCells;
  added: AsyncIterator<NewCells, undefined>;
}

/** The sheet's XML as it was, with new cells at the ends of its rows. */
async function* extendedXml(
  archive: Archive,
  { sheet, firstColumn, titles, added }: Extension,
): AsyncGenerator<string> {
  const cursor = new Cursor();
  let next: NewCells | undefined = titles;
  let isLeftOut = false;
  let lastStyle: string | undefined;
  yield '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>';
  for await (const events of archive.events(sheet.path)) {
    let xml = '';
    for (const event of events) {
      cursor.follow(event);
      if (event.type === 'open' && event.name === 'c') {
        // A cell with nothing but a style would stand in the place of a new one.
        isLeftOut = next?.line === cursor.line && cursor.column >= firstColumn;
        if (!isLeftOut) lastStyle = event.attributes.s;
      }
      if (isLeftOut) isLeftOut = !(event.type === 'close' && event.name === 'c');
      else if (event.type === 'text') xml += escapeXml(event.text, IN_TEXT);
      else if (event.type === 'open') {
        const changes =
          event.name === 'row'
            ? { spans: undefined }
            : event.name === 'dimension'
              ? widened(event.attributes.ref, firstColumn + titles.cells.length - 1)
              : {};
        xml += openTag(event.tag, { ...event.attributes, ...changes });
      } else {
        if (event.name === 'row' && next?.line === cursor.line) {
          const [prefix, style] = [event.tag.slice(0, -'row'.length), next === titles ? lastStyle : undefined];
          xml += next.cells
            .map((cell, index) => cellXml(prefix, referenceTo(firstColumn + index, cursor.line), cell, style))
            .join('');
          next = (await added.next()).value;
        }
        xml += `</${event.tag}>`;
      }
    }
    yield xml;
  }
}

/** Some readers go no further than the range that a sheet declares. */
function widened(range = 'A1', lastColumn: number): { ref: string } {
  const [first = 'A1', last = first] = range.split(':');
  return { ref: `${first}:${referenceTo(Math.max(columnIn(last), lastColumn), Number(last.replace(/\D/g, '')))}` };
}

/** The whole workbook, with one sheet extended. Every other part keeps its bytes, so formats and formulas stay. */
export function extendedWorkbook(archive: Archive, extension: Extension): Readable {
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  let part: Readable | undefined;
  const fail = (error: unknown): unknown => output.destroy(error as Error);
  output.once('close', () => part?.destroy());
  for (const [path, entry] of archive.parts) {
    zip.addReadStreamLazy(entry.fileName, (use) => {
      const isExtended = path === extension.sheet.path.toLowerCase();
      const opening = isExtended
        ? Promise.resolve(Readable.from(extendedXml(archive, extension), { objectMode: false }))
        : archive.read(entry);
      // The other parts are unpacked here for the first time.
      const failPart = (error: unknown): unknown => fail(isExtended ? error : damaged(archive.name, error));
      opening.then((stream) => use(null, (part = stream.on('error', failPart))), failPart);
    });
  }
  zip.on('error', fail).end();
  return output;
}
