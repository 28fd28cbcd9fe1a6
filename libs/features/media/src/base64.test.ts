import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { asBase64, withoutImages } from './base64.js';

const inPiecesOf = (bytes: Buffer, size: number) =>
  Readable.from(
    Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
      bytes.subarray(index * size, (index + 1) * size),
    ),
  );

test('images are taken out of an answer whole, however it is split or escaped', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.uint8Array({ maxLength: 300, size: 'max' }), { maxLength: 3 }),
      fc.integer({ min: 1, max: 200 }),
      fc.constantFrom('/', '\\/', '\\u002f'),
      async (given, size, slash) => {
        const images = given.map((bytes) => Buffer.from(bytes));
        const note = 'Ünïcode, and "b64_json":"quoted"';
        const json = JSON.stringify({
          note,
          data: images.map((bytes) => ({ b64_json: bytes.toString('base64') })),
        }).replaceAll('/', slash);
        const stored = [];
        const rest = await withoutImages(
          inPiecesOf(Buffer.from(json), size),
          async (bytes) => `"at":${stored.push(await buffer(bytes))}`,
        );
        expect([stored, JSON.parse(rest)]).toEqual([
          images,
          { note, data: images.map((_, index) => ({ at: index + 1 })) },
        ]);
        for (const bytes of images)
          expect((await Array.fromAsync(asBase64(inPiecesOf(bytes, size)))).join('')).toBe(bytes.toString('base64'));
      },
    ),
    { seed: 20, numRuns: 150 },
  ));
