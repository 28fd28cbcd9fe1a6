import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { UsageError } from '@sluice/contracts';
import { askingByPrompt, openTable, previewOf, PromptedTable } from '@sluice/sheets';
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import { partsOf, row, sharedCell, textCell, zipOf } from '../../support/inputs/raw-workbooks.js';
import { byteEdits, damaged, inPieces, withByteEdits } from './damage.js';

const ASKING = askingByPrompt({ model: 'm', prompt: '{{a}}' });

function sourceOf(bytes: Buffer, pieceBytes = 2 ** 16) {
  return {
    name: 'file',
    bytes: () => Readable.from(inPieces(bytes, pieceBytes)),
    encodingHint: '',
    maxLineBytes: 2 ** 20,
  };
}

async function orRefusal<Result>(work: () => Promise<Result>) {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    assert.match(error.message, /^[^]{10,1000}$/);
    return undefined;
  }
}

/** All that is done with a spreadsheet: its preview, its requests, and the file with its answers. */
async function useWhole(bytes: Buffer, pieceBytes?: number) {
  const source = sourceOf(bytes, pieceBytes);
  const preview = await orRefusal(async () => previewOf(await openTable(source, {})));
  for (const { cells } of preview?.rows ?? []) assert.equal(cells.length, preview.columns.length);
  return orRefusal(async () => {
    const prompted = new PromptedTable(await openTable(source, {}, { wanted: ASKING.variables }), ASKING);
    const text = (await Array.fromAsync(prompted.batchFile(ASKING.bodyOf))).join('');
    for (const [index, line] of text.split('\n').entries())
      if (line) assert.equal(JSON.parse(line).custom_id, `line-${index + 1}`);
    const noResults = Readable.from([])[Symbol.asyncIterator]();
    return { table: prompted.table, written: await buffer(Readable.from(prompted.withAnswers(noResults))) };
  });
}

const cell = fc.oneof(
  fc.string({ unit: fc.constantFrom('x', 'é', ' ', ',', ';', '"', '\n', '=', '1') }),
  fc.constantFrom('', 'a'),
);
const csvText = fc
  .tuple(
    fc.array(fc.array(cell, { maxLength: 4 }), { maxLength: 8 }),
    fc.constantFrom(',', ';', '\t'),
    fc.constantFrom('\n', '\r\n'),
  )
  .map(([rows, delimiter, end]) =>
    stringify([['a', 'b', 'c', 'd'], ...rows], { delimiter, record_delimiter: end, quoted_match: /\n/ }),
  );

export const csv = fc.asyncProperty(
  damaged(csvText, [',', ';', '\t', '|', '""', '\r\n', 'sep=;\n', 'a', '\x1a']),
  fc.constantFrom<BufferEncoding>('utf8', 'utf8', 'utf16le', 'latin1'),
  fc.oneof(fc.constant([]), byteEdits),
  fc.constantFrom(7, 2 ** 16),
  async (text, encoding, edits, pieceBytes) => {
    await useWhole(
      withByteEdits(Buffer.from(encoding === 'utf16le' ? `\ufeff${text}` : text, encoding), edits),
      pieceBytes,
    );
  },
);

const xmlCell = fc.oneof(
  fc.constantFrom(
    textCell('x'),
    textCell('_x000D_&amp;'),
    sharedCell(0),
    sharedCell(9),
    '<c/>',
    '<c t="b"><v>1</v></c>',
  ),
  fc.constantFrom(
    '<c><f>A1</f></c>',
    '<c t="str"><f>A1</f><v></v></c>',
    '<c t="d"><v>2026-01-01T00:00:00Z</v></c>',
    textCell('far', 'WQ2'),
  ),
  fc
    .tuple(fc.nat(3), fc.oneof(fc.double(), fc.integer()))
    .map(([style, value]) => `<c s="${style}"><v>${value}</v></c>`),
);
const formatCode = fc.string({
  unit: fc.constantFrom('0', '#', '.', ',', '%', ';', 'E+', '?', '/', 'yy', 'mm', '[h]', '*', '_', '\\', '@', '[', ']'),
});
const workbookParts = fc
  .tuple(fc.array(fc.array(xmlCell, { maxLength: 4 }), { maxLength: 5 }), formatCode)
  .map(([rows, code]) =>
    partsOf(row(textCell('a') + textCell('b')) + rows.map((cells) => row(cells.join(''))).join(''), {
      texts: ['shared'],
      after: '<mergeCells><mergeCell ref="A2:A4"/></mergeCells>',
      styles: `<numFmts><numFmt numFmtId="200" formatCode="${code}"/></numFmts><cellXfs>${[0, 14, 46, 200].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs>`,
    }),
  );
const XML_WORDS = [
  ...[
    '<row>',
    '</row>',
    '<row/>',
    '<c>',
    '</c>',
    '<c/>',
    '<v>1</v>',
    '<is/>',
    '<t>x</t>',
    '<si/>',
    '<rPh/>',
    '<![CDATA[x]]>',
    '&x;',
    '<!DOCTYPE x>',
  ],
  ...[
    'A',
    'ZZZZZZZZ',
    '99999999',
    '1.5',
    '/',
    '..',
    'x:',
    row(textCell('a')),
    textCell('x', 'A1'),
    textCell('x', '1'),
    textCell('x', 'WQJ1'),
  ],
  ...[
    '<row r="1048576"><c><v>1</v></c></row>',
    '<row r="2"/>',
    '<mergeCell ref="B1:B9999999"/>',
    '<mergeCell ref="9:99"/>',
  ],
  ...['<dimension ref="A1:B2"/>', `<dimension ref="A1:${'Z'.repeat(300)}"/>`, '<dimension ref=""/>'],
];

/** Most damage to XML makes it no XML, so half of it goes between two tags. */
const partEdit = fc.record({
  part: fc.constantFrom(0, 1, 2, 2, 2, 2, 3, 4),
  at: fc.nat(),
  piece: damaged(fc.constant(''), XML_WORDS, 2),
  isBetweenTags: fc.boolean(),
});

export const xlsx = fc.asyncProperty(
  workbookParts,
  fc.array(partEdit, { maxLength: 2 }),
  fc.oneof({ arbitrary: fc.constant([]), weight: 3 }, byteEdits),
  async (good, partEdits, edits) => {
    const parts = Object.entries(good);
    for (const { part, at, piece, isBetweenTags } of partEdits) {
      const xml = parts[part][1];
      const place = isBetweenTags ? xml.indexOf('>', at % xml.length) + 1 : at % xml.length;
      parts[part][1] = xml.slice(0, place) + piece + xml.slice(place);
    }
    const used = await useWhole(withByteEdits(await zipOf(Object.fromEntries(parts)), edits));
    if (!used || partEdits.length + edits.length > 0) return;
    // A workbook that was whole comes back with its own cells, and a word for each row.
    const again = await openTable(sourceOf(used.written), { header_line: 1 });
    const after = (await Array.fromAsync(again.rows())).filter(({ cells }) => cells.at(-1) !== '');
    assert.deepEqual(
      after.map(({ line, cells }) => ({ line, cells: cells.slice(0, 2) })),
      await Array.fromAsync(used.table.rows(), ({ line, cells }) => ({ line, cells })),
    );
  },
);
