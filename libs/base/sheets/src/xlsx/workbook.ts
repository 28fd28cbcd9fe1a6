import { UsageError } from '@sluice/contracts';
import { posix } from 'node:path';
import { Archive, withoutPrefix, type XmlEvent } from './archive.js';
import { type Range, rangeIn, unescapeCell } from './cell-text.js';
import { BUILT_IN_FORMATS } from './number-text.js';
import { type Attributes, isOn } from './xml.js';

/** These parts are kept in memory. */
const MAX_TEXTS_BYTES = 64 * 2 ** 20;
const MAX_LIST_BYTES = 16 * 2 ** 20;
const MAX_SHEETS = 5000;
const MAX_TABLES = 100;
/** Excel's own have 31 characters. */
const MAX_NAME_LENGTH = 200;

export interface SheetEntry {
  name: string;
  path: string;
  isHidden: boolean;
  /** Its place among all of the workbook's, charts included. */
  index: number;
}

/** A range that has been formatted as a table. */
export interface DeclaredTable {
  path: string;
  range: Range;
  hasTotals: boolean;
  /** It has a header, and no query fills it. */
  isPlain: boolean;
}

/** What all sheets of a workbook share. */
export interface Workbook {
  archive: Archive;
  /** Of the part that lists the sheets. */
  path: string;
  extension: string;
  sheets: SheetEntry[];
  texts: string[];
  /** By the number of a cell's style. */
  numberFormats: (string | undefined)[];
  is1904: boolean;
  /** A program that writes formulas without working them out asks for this. */
  asksToCompute: boolean;
}

/** The attributes of the elements with these paths, such as `sheets/sheet`, with no prefixes. */
async function elementsIn(archive: Archive, part: string | undefined, ...paths: string[]): Promise<Attributes[][]> {
  const found = paths.map((): Attributes[] => []);
  const parents: string[] = [];
  for await (const events of archive.events(part, MAX_LIST_BYTES)) {
    for (const event of events) {
      if (event.type === 'close') parents.pop();
      if (event.type !== 'open') continue;
      const pairs = Object.entries(event.attributes).map(([name, value]) => [withoutPrefix(name), value] as const);
      found[paths.indexOf(`${parents.at(-1) ?? ''}/${event.name}`)]?.push(Object.fromEntries(pairs));
      parents.push(event.name);
    }
  }
  return found;
}

async function relationsOf(archive: Archive, part: string): Promise<{ id: string; type: string; path: string }[]> {
  const { dir, base } = posix.parse(part);
  const [relations = []] = await elementsIn(
    archive,
    posix.join(dir, '_rels', `${base}.rels`),
    'Relationships/Relationship',
  );
  return relations.map(({ Id: id = '', Type: type = '', Target: target = '' }) => ({
    id,
    type: posix.basename(type),
    path: posix.resolve('/', dir, target).slice(1),
  }));
}

/** Gathers a text from its runs. A guide to its pronunciation is no part of it. */
export class RichText {
  private text = '';
  private isInText = false;
  private isInGuide = false;

  add(event: XmlEvent): void {
    if (event.type === 'text') this.text += this.isInText && !this.isInGuide ? event.text : '';
    else if (event.name === 't') this.isInText = event.type === 'open';
    else if (event.name === 'rPh') this.isInGuide = event.type === 'open';
  }

  take(): string {
    const { text } = this;
    this.text = '';
    return unescapeCell(text);
  }
}

async function readTexts(archive: Archive, part: string | undefined): Promise<string[]> {
  const texts: string[] = [];
  const rich = new RichText();
  for await (const events of archive.events(part, MAX_TEXTS_BYTES)) {
    for (const event of events) {
      rich.add(event);
      if (event.type === 'close' && event.name === 'si') texts.push(rich.take());
    }
  }
  return texts;
}

/** Excel opens no workbook whose name has the ending of another kind. */
async function extensionOf(archive: Archive, main: string): Promise<string> {
  const [types = []] = await elementsIn(archive, '[Content_Types].xml', 'Types/Override');
  const type = types.find(({ PartName: name }) => name === `/${main}`)?.ContentType ?? '';
  return `xl${type.includes('template') ? 't' : 's'}${type.includes('macroEnabled') ? 'm' : 'x'}`;
}

export async function tablesOf({ archive }: Workbook, sheet: SheetEntry): Promise<DeclaredTable[]> {
  const relations = (await relationsOf(archive, sheet.path)).filter(({ type }) => type === 'table');
  const tables: DeclaredTable[] = [];
  for (const path of new Set(relations.slice(0, MAX_TABLES).map((relation) => relation.path))) {
    const [[table] = []] = await elementsIn(archive, path, '/table');
    if (!table) continue;
    const { ref, totalsRowCount, headerRowCount, tableType = 'worksheet' } = table;
    const isPlain = tableType === 'worksheet' && headerRowCount !== '0';
    tables.push({ path, range: rangeIn(ref), hasTotals: Number(totalsRowCount) > 0, isPlain });
  }
  return tables;
}

export async function readWorkbook(archive: Archive): Promise<Workbook> {
  const main =
    (await relationsOf(archive, '')).find(({ type }) => type === 'officeDocument')?.path ?? 'xl/workbook.xml';
  const relations = await relationsOf(archive, main);
  const partOf = (kind: string): string | undefined => relations.find(({ type }) => type === kind)?.path;
  const [listed = [], [settings] = [], [computing] = []] = main.endsWith('.xml')
    ? await elementsIn(archive, main, 'sheets/sheet', 'workbook/workbookPr', 'workbook/calcPr')
    : [];
  const paths = new Map(relations.filter(({ type }) => type === 'worksheet').map(({ id, path }) => [id, path]));
  const sheets = listed.flatMap(({ name = '', id = '', state = '' }, index) => {
    const path = paths.get(id);
    return path === undefined
      ? []
      : { name: name.slice(0, MAX_NAME_LENGTH), path, index, isHidden: /hidden/i.test(state) };
  });
  if (sheets.length === 0)
    throw new UsageError(`${archive.name} is a ZIP file, but no XLSX workbook. Save it as XLSX or CSV.`);
  if (sheets.length > MAX_SHEETS) throw new UsageError(`${archive.name} has more than ${MAX_SHEETS} sheets. Split it.`);

  const [own = [], styles = []] = await elementsIn(archive, partOf('styles'), 'numFmts/numFmt', 'cellXfs/xf');
  const formats = new Map([
    ...BUILT_IN_FORMATS,
    ...own.map(({ numFmtId: id, formatCode: code = '' }) => [Number(id), code.slice(0, 255)] as const),
  ]);
  return {
    archive,
    path: main,
    extension: await extensionOf(archive, main),
    sheets,
    texts: await readTexts(archive, partOf('sharedStrings')),
    numberFormats: styles.map(({ numFmtId: id }) => formats.get(Number(id))),
    is1904: isOn(settings?.date1904),
    asksToCompute: isOn(computing?.fullCalcOnLoad),
  };
}
