import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { readLines } from './lines.js';

const ENCODINGS = {
  plain: (text) => Buffer.from(text),
  marked: (text) => Buffer.from(`\ufeff${text}`),
  little: (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  big: (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
};

async function read(bytes: Buffer, pieceBytes: number, maxLineBytes = 1000) {
  const pieces = Array.from({ length: Math.ceil(bytes.length / pieceBytes) }, (_, at) =>
    bytes.subarray(at * pieceBytes, (at + 1) * pieceBytes),
  );
  return (await Array.fromAsync(readLines(pieces, maxLineBytes)))
    .flat()
    .map((line) => line.problem?.code ?? line['text']);
}

test('any encoding, line end and cutting of the bytes, down to one at a time, gives the same lines', async () => {
  // The bytes of the last two in UTF-16 include those of a line feed and a return.
  const line = fc.string({ unit: fc.constantFrom('a', ' ', 'é', '🌍', '\u2028', '\u0a0d', '\u010a') });
  await fc.assert(
    fc.asyncProperty(
      fc.array(line),
      fc.constantFrom('\n', '\r\n', '\r'),
      fc.constantFrom(...Object.values(ENCODINGS)),
      fc.constantFrom(1, 2, 3, 7, 1000),
      fc.boolean(),
      async (start, lineEnd, encode, pieceBytes, hasLastEnd) => {
        const lines = [...start, 'last'];
        expect(await read(encode(lines.join(lineEnd) + (hasLastEnd ? lineEnd : '')), pieceBytes)).toEqual(lines);
      },
    ),
    { seed: 5, numRuns: 300 },
  );
});

test('any bytes at all read the same however they are cut', async () => {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0x0a, 0x0d, 0x00, 0x61, 0xff, 0xfe, 0xd8));
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom([], [0xff, 0xfe], [0xfe, 0xff]),
      fc.array(byte, { maxLength: 60, size: 'max' }),
      fc.integer({ min: 1, max: 9 }),
      async (mark, rest, pieceBytes) => {
        const bytes = () => Buffer.from([...mark, ...rest]);
        expect(await read(bytes(), pieceBytes, 12)).toEqual(await read(bytes(), 1000, 12));
      },
    ),
    { seed: 5, numRuns: 1000 },
  );
});

test('a bad line is named, and its neighbours are read', async () => {
  expect(await read(Buffer.from('a\ncaf\xe9\nb', 'latin1'), 1)).toEqual(['a', 'invalid_encoding', 'b']);
  expect(await read(ENCODINGS.little('a\n\ud800\nb').subarray(0, -1), 3)).toEqual([
    'a',
    'invalid_encoding',
    'invalid_encoding',
  ]);
  expect(await read(Buffer.from(`a\n${'x'.repeat(50)}\nb`), 4, 10)).toEqual(['a', 'line_too_long', 'b']);
  expect(await read(Buffer.from('no mark\n', 'utf16le'), 1)).toEqual(['invalid_encoding']);
});
