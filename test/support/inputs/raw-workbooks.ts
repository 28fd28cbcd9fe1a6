import { buffer } from 'node:stream/consumers';
import { ZipFile } from 'yazl';

// Workbooks that no spreadsheet program would write.

export const textCell = (text: string, place = '') =>
  `<c${place && ` r="${place}"`} t="inlineStr"><is><t>${text}</t></is></c>`;
export const sharedCell = (index = 0) => `<c t="s"><v>${index}</v></c>`;
export const row = (cells: string) => `<row>${cells}</row>`;

export function partsOf(rows: string, { texts = [] as string[], after = '', sheets = 1, styles = '' } = {}) {
  const relations = [
    ['a', 'worksheet', 'one'],
    ['b', 'sharedStrings', 'texts'],
    ['c', 'styles', 'styles'],
  ].map(([id, type, name]) => `<Relationship Id="${id}" Type="t/${type}" Target="/xl/${name}.xml"/>`);
  return {
    'xl/workbook.xml': `<workbook xmlns:r="r"><sheets>${'<sheet name="One" r:id="a"/>'.repeat(sheets)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${relations.join('')}</Relationships>`,
    'xl/one.xml': `<worksheet><sheetData>${rows}</sheetData>${after}</worksheet>`,
    'xl/texts.xml': `<sst>${texts.map((text) => `<si><t>${text}</t></si>`).join('')}</sst>`,
    'xl/styles.xml': `<styleSheet>${styles}</styleSheet>`,
  };
}

export function zipOf(parts: Record<string, string | Buffer>) {
  const zip = new ZipFile();
  for (const [path, xml] of Object.entries(parts)) zip.addBuffer(Buffer.from(xml), path, { mtime: new Date(2026, 0) });
  zip.end();
  return buffer(zip.outputStream);
}

export function rawWorkbook(...given: Parameters<typeof partsOf>) {
  return zipOf(partsOf(...given));
}
