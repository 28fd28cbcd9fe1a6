import assert from 'node:assert/strict';
import { hash } from 'node:crypto';
import { filesNamedIn, mapFileParts, partWith } from '@sluice/endpoints';
import { decoderFor, sniff } from '@sluice/files';
import fc from 'fast-check';
import { byteEdits, inPieces, withByteEdits } from './damage.js';

const ID = 'file-01a2d525283c0000692acb72f2778a19';
const PARTS = [
  { type: 'file', file: { file_id: ID } },
  { type: 'input_file', file_id: ID },
  { type: 'input_image', file_id: ID, image_url: null },
  { type: 'document', source: { type: 'file', file_id: ID } },
  { type: 'image', source: { type: 'file', file_id: ID } },
];

/** Near misses, and any JSON in the places where parts are looked for. */
const { other } = fc.letrec((tie) => ({
  other: fc.oneof(
    { maxDepth: 3 },
    fc.jsonValue({ maxDepth: 1 }),
    fc.constantFrom(
      JSON.stringify(PARTS),
      { type: 'input_file', file_id: ID, file_url: 'a' },
      { type: 'tool_use', input: PARTS },
    ),
    fc.array(tie('other'), { maxLength: 3 }),
    fc.record(
      {
        type: fc.constantFrom('file', 'image', 'input_file', 7),
        file_id: fc.string(),
        content: tie('other'),
        source: tie('other'),
        file: tie('other'),
      },
      { requiredKeys: [] },
    ),
  ),
}));

/** Every part that names a file is found and replaced, and nothing else changes. */
export const fileParts = fc.property(
  fc.array(fc.tuple(other, fc.constantFrom(...PARTS)), { maxLength: 4 }),
  fc.nat(2),
  fc.record({
    filename: fc.string(),
    mediaType: fc.constantFrom('text/plain', 'application/pdf', 'image/png'),
    data: fc.string({ unit: 'binary' }),
  }),
  (pairs, indent, content) => {
    const requestWith = (change) => {
      const messages = pairs.map(([beside, part]) => ({ content: [beside, change(part), { output: [change(part)] }] }));
      return JSON.stringify({ messages, tools: PARTS }, null, indent);
    };
    const text = requestWith((part) => part);
    assert.equal(filesNamedIn('/v1/messages', text).length, 2 * pairs.length);
    const filled = mapFileParts('/v1/messages', text, (_id, part) => JSON.stringify(partWith(part, content)));
    assert.deepEqual(JSON.parse(filled), JSON.parse(requestWith((part) => partWith(part, content))));
    assert.deepEqual(filesNamedIn('/v1/messages', filled), []);
  },
);

/** What is taken for a text can be read whole, and is no longer than was counted, wherever its pieces end. */
export const sniffing = fc.asyncProperty(
  fc.string({ unit: 'binary', size: 'medium' }),
  fc.constantFrom<BufferEncoding>('utf8', 'utf16le'),
  byteEdits,
  fc.integer({ min: 2, max: 50 }),
  async (text, encoding, edits, pieceBytes) => {
    const bytes = withByteEdits(Buffer.from(`\ufeff${text}`, encoding), edits);
    const { sha256, mediaType, textBytes } = await sniff(inPieces(bytes, pieceBytes));
    assert.equal(sha256, hash('sha256', bytes));
    if (edits.length === 0) assert.equal(mediaType, text.includes('\0') ? null : 'text/plain');
    if (mediaType === 'text/plain')
      assert.equal(textBytes, Buffer.byteLength(JSON.stringify(decoderFor(bytes).decode(bytes))) - 2);
  },
);
