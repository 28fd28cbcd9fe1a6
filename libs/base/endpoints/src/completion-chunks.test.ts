import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { CompletionBuilder } from './completion-chunks.js';

const FRAMES = [
  '{"id":"gen-1","choices":[{"index":0,"delta":{"role":"assistant","content":@},"finish_reason":null}]}',
  '{"choices":[{"index":1,"delta":{"content":@,"reasoning":null,"reasoning_details":[]}}],"model":"other"}',
  '{"choices":[{"index":0,"delta":{"content":@,"reasoning":"again"}}]}',
  '{"choices":[{"index":0,"delta":{"content":@},"logprobs":{"content":[{"token":"a"}]}}]}',
  '{"choices":[{"index":0,"delta":{"content":@}},{"index":1,"delta":{"content":"b"}}]}',
  '{"choices":[{"index":0,"id":"own","delta":{"content":@}}]}',
  '{"choices":[{"delta":{"content":@}}]}',
  '{"note":{"content":@},"choices":[{"index":0,"delta":{"content": "a"}}]}',
  '{"choices":[{"index":0,"delta":{"content":@,"content":"a"}}]}',
];
const texts = fc.oneof(
  fc.constantFrom('"a"', '""', 'null', '"\\ud83c"', '"\\udf0a"', '"a","refusal":"b"', '"a" ', '["a"]'),
  fc.string({ unit: 'binary', maxLength: 4 }).map((text) => JSON.stringify(text)),
);

test('a stream gives the same answer whether or not chunks that are alike are parsed', () => {
  let unparsed = 0;
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.constantFrom(...FRAMES), fc.array(texts, { maxLength: 5 }))), (runs) => {
      const [plain, quick] = [new CompletionBuilder(), new CompletionBuilder()];
      for (const json of runs.flatMap(([frame, own]) => own.map((text) => frame.replace('@', () => text)))) {
        plain.add(JSON.parse(json), json);
        if (quick.addLikeLast(json)) unparsed++;
        else quick.add(JSON.parse(json), json);
      }
      expect(quick.completion()).toEqual(plain.completion());
    }),
    { seed: 22, numRuns: 2000 },
  );
  expect(unparsed).toBeGreaterThan(1000);
});
