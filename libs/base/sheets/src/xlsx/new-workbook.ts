import { ZipFile } from 'yazl';
import type { NewCell } from '../table.js';
import { referenceTo } from './cell-text.js';
import { cellXml } from './edits.js';

const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const TYPES = 'application/vnd.openxmlformats-officedocument.spreadsheetml';
export const XLSX_TYPE = `${TYPES}.sheet`;

/** Plain, bold, and a number with two decimals. */
const STYLES = `<styleSheet ${MAIN}><fonts><font/><font><b/></font></fonts><fills><fill><patternFill patternType="none"/></fill></fills>
<borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs><cellXfs><xf/><xf fontId="1" applyFont="1"/><xf numFmtId="4" applyNumberFormat="1"/></cellXfs></styleSheet>`;

function relationsXml(targets: [type: string, target: string][]): string {
  const each = targets.map(
    ([type, target], at) => `<Relationship Id="r${at}" Type="${RELATIONS}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${each.join('')}</Relationships>`;
}

function sheetXml(rows: NewCell[][], numberStyle: string | undefined): string {
  const widths = (rows[0] ?? []).map((_, column) => {
    const longest = rows.reduce(
      (most, { [column]: cell }) => Math.max(most, typeof cell === 'string' ? cell.length : 0),
      12,
    );
    return `<col min="${column + 1}" max="${column + 1}" width="${Math.min(longest, 60) + 2}" customWidth="1"/>`;
  });
  const lines = rows.map((cells, at) => {
    const inner = cells.map((cell, column) =>
      cellXml('', referenceTo(column, at + 1), cell, at === 0 ? '1' : undefined, numberStyle),
    );
    return `<row r="${at + 1}">${inner.join('')}</row>`;
  });
  return `<worksheet ${MAIN}><cols>${widths.join('')}</cols><sheetData>${lines.join('')}</sheetData></worksheet>`;
}

/** It is made in memory. The sheets' names are the program's own, and each one's first row has its titles. */
export function newWorkbook(
  sheets: Record<string, NewCell[][]>,
  numbers: 'amounts' | 'plain' = 'amounts',
): AsyncIterable<Buffer | string> {
  const all = Object.entries(sheets).map(([name, rows], at) => ({
    name,
    rows,
    at,
    path: `worksheets/sheet${at + 1}.xml`,
  }));
  const typed = [
    ['workbook.xml', 'sheet.main'],
    ['styles.xml', 'styles'],
    ...all.map(({ path }) => [path, 'worksheet']),
  ];
  const overrides = typed.map(
    ([path = '', type = '']) => `<Override PartName="/xl/${path}" ContentType="${TYPES}.${type}+xml"/>`,
  );
  const listed = all.map(({ name, at }) => `<sheet name="${name}" sheetId="${at + 1}" r:id="r${at}"/>`);
  const parts = {
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>${overrides.join('')}</Types>`,
    '_rels/.rels': relationsXml([['officeDocument', 'xl/workbook.xml']]),
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATIONS}"><sheets>${listed.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relationsXml([
      ...all.map(({ path }): [string, string] => ['worksheet', path]),
      ['styles', 'styles.xml'],
    ]),
    'xl/styles.xml': STYLES,
    ...Object.fromEntries(
      all.map(({ path, rows }) => [`xl/${path}`, sheetXml(rows, numbers === 'amounts' ? '2' : undefined)]),
    ),
  };
  const zip = new ZipFile();
  for (const [path, xml] of Object.entries(parts))
    zip.addBuffer(Buffer.from(`<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n${xml}`), path);
  zip.end();
  return zip.outputStream;
}
