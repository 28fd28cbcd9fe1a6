import fc from 'fast-check';

const ODD_PIECES = [
  '',
  ' ',
  '\0',
  '\n',
  '\r',
  '"',
  "'",
  '\\',
  '\ufeff',
  '\ud800',
  '🌍',
  '-1',
  '1e999',
  '0',
  '__proto__',
];

/** Good texts with pieces put in, cut out or repeated. The pieces are the format's own words, which get further than noise. */
export function damaged(good: fc.Arbitrary<string>, words: string[], maxEdits = 4) {
  const edit = fc.record({
    at: fc.nat(),
    cut: fc.oneof(fc.constant(0), fc.nat(3), fc.nat(40)),
    piece: fc.oneof(
      { arbitrary: fc.constantFrom(...words), weight: 3 },
      fc.constantFrom(...ODD_PIECES),
      fc.string({ unit: 'binary', maxLength: 3 }),
    ),
    times: fc.oneof({ arbitrary: fc.constant(1), weight: 12 }, fc.integer({ min: 2, max: 5000 })),
  });
  return fc.tuple(good, fc.array(edit, { maxLength: maxEdits })).map(([text, edits]) =>
    edits.reduce((all, { at, cut, piece, times }) => {
      const place = at % (all.length + 1);
      return all.slice(0, place) + piece.repeat(times) + all.slice(place + cut);
    }, text),
  );
}

/** Changes to single bytes, as places and values. */
export const byteEdits = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(0, 255))), { maxLength: 3 });

export function withByteEdits(bytes: Buffer, edits: [number, number][]) {
  const copy = Buffer.from(bytes);
  if (copy.length > 0) for (const [at, value] of edits) copy[at % copy.length] = value;
  return copy;
}

export function inPieces(bytes: Buffer, size: number) {
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) => bytes.subarray(at * size, (at + 1) * size));
}
