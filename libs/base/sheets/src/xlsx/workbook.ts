import { UsageError } from '@sluice/contracts';
import { posix } from 'node:path';
import { Archive, withoutPrefix, type XmlEvent } from './archive.js';
import { BUILT_IN_FORMATS, unescapeCell } from './cell-text.js';

/** These parts are kept in memory. */
const MAX_TEXTS_BYTES = 64 * 2 ** 20;
const MAX_LIST_BYTES = 16 * 2 ** 20;
const MAX_SHEETS = 5000;
/** Excel's own have 31 characters. */
const MAX_NAME_LENGTH = 200;

export interface SheetEntry {
  name: string;
  path: string;
  isHidden: boolean;
}

/** What all sheets of a workbook share. */
export interface Workbook {
  archive: Archive;
  sheets: SheetEntry[];
  texts: string[];
  /** By the number of a cell's style. */
  numberFormats: (string | undefined)[];
  is1904: boolean;
}

type Attributes = Record<string, string | undefined>;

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

export async function readWorkbook(archive: Archive): Promise<Workbook> {
  const main =
    (await relationsOf(archive, '')).find(({ type }) => type === 'officeDocument')?.path ?? 'xl/workbook.xml';
  const relations = await relationsOf(archive, main);
  const partOf = (kind: string): string | undefined => relations.find(({ type }) => type === kind)?.path;
  const [listed = [], [settings] = []] = main.endsWith('.xml')
    ? await elementsIn(archive, main, 'sheets/sheet', 'workbook/workbookPr')
    : [];
  const paths = new Map(relations.filter(({ type }) => type === 'worksheet').map(({ id, path }) => [id, path]));
  const sheets = listed.flatMap(({ name = '', id = '', state = 'visible' }) => {
    const path = paths.get(id);
    return path === undefined ? [] : { name: name.slice(0, MAX_NAME_LENGTH), path, isHidden: state !== 'visible' };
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
    sheets,
    texts: await readTexts(archive, partOf('sharedStrings')),
    numberFormats: styles.map(({ numFmtId: id }) => formats.get(Number(id))),
    is1904: ['1', 'true'].includes(settings?.date1904 ?? ''),
  };
}
