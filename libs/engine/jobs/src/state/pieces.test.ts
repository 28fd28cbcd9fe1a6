import fc from 'fast-check';
import { cutUp, putTogether } from './pieces.js';

const CALLER = { department: 'legal', user: 'analyst', keyId: 'key' };
const longText = fc
  .tuple(fc.string({ unit: 'binary', minLength: 1, maxLength: 7 }), fc.nat(20_000))
  .map(([text, count]) => text.repeat(count));

test('any request comes back byte for byte, though each part is stored as UTF-8', () =>
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.constantFrom('a', 'b'), longText, fc.constantFrom('', ' \n')), { maxLength: 4 }),
      (members) => {
        const text = `{${members.map(([name, value, space]) => `"${name}":${space}${JSON.stringify(value)}${space}`).join()}}`;
        const cut = cutUp(text, CALLER);
        fc.pre(cut !== undefined);
        const stored = (part) => Buffer.from(part).toString();
        expect(
          putTogether(
            stored(cut.rest),
            cut.layout,
            new Map(Array.from(cut.pieces, ([id, piece]) => [id, stored(piece)])),
          ) === text,
        ).toBe(true);
      },
    ),
    { seed: 22, numRuns: 60 },
  ));

test("a longer history shares the pieces of the one before, wherever its tools stand, and none of a colleague's", () => {
  const words = (count, name) => Array.from({ length: count }, (_, index) => `${name} ${index}`);
  const idsOf = (turns, caller = CALLER) =>
    new Set(
      cutUp(JSON.stringify({ messages: words(turns, 'turn'), tools: words(4000, 'tool') }), caller).pieces.keys(),
    );
  expect(idsOf(4000).difference(idsOf(4400)).size).toBe(0);
  expect(idsOf(4000).intersection(idsOf(4000, { ...CALLER, user: 'colleague' })).size).toBe(0);
});
