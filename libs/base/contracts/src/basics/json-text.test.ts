import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { ApiError } from './errors.js';
import {
  canonicalJson,
  isTooDeep,
  mapStrings,
  MAX_JSON_DEPTH,
  parseJson,
  splitItems,
  withMembers,
} from './json-text.js';

test('changing members as text agrees with changing them as values', () => {
  const object = fc.dictionary(
    fc.string({ unit: fc.constantFrom('a', '"', '\\', ',', ':', '{', '}') }),
    fc.jsonValue(),
  );
  fc.assert(
    fc.property(object, object, fc.nat(2), (original, changes, indent) => {
      const changed = withMembers(JSON.stringify(original, null, indent), changes);
      expect(JSON.parse(changed)).toEqual(JSON.parse(JSON.stringify({ ...original, ...changes })));
    }),
    { seed: 2 },
  );
});

test('damaged JSON is refused with an error for its sender, or else handled like any other', () => {
  const damage = fc.array(fc.tuple(fc.nat(), fc.constantFrom('', '"', '\\', '\\u00', '{', ']', ',', ':', ' ', '\0')), {
    maxLength: 2,
  });
  fc.assert(
    fc.property(fc.dictionary(fc.string(), fc.jsonValue()), damage, (value, edits) => {
      const text = edits.reduce(
        (all, [at, piece]) => all.slice(0, at % all.length) + piece + all.slice((at % all.length) + 1),
        JSON.stringify({ value }),
      );
      let parsed;
      try {
        parsed = parseJson(text);
      } catch (error) {
        return void expect(error).toBeInstanceOf(ApiError);
      }
      expect(JSON.parse(withMembers(text, {}))).toEqual(parsed);
      expect(
        JSON.parse(
          mapStrings(
            mapStrings(text, (one) => `"${one}`),
            (one) => one.slice(1),
          ),
        ),
      ).toEqual(parsed);
    }),
    { seed: 3, numRuns: 1000 },
  );
});

test('a repeated or escaped name cannot smuggle a second value past a change', () => {
  expect(withMembers('{"model":"a","mod\\u0065l":"b"}', { model: 'c' })).toBe('{"model":"c"}');
});

test('depth counts brackets outside strings only', () => {
  expect(isTooDeep('['.repeat(MAX_JSON_DEPTH + 1))).toBe(true);
  expect(isTooDeep(JSON.stringify(['\\', '['.repeat(1000)]))).toBe(false);
});

test('the canonical form ignores spelling, but not a digit of a long integer', () => {
  expect(canonicalJson('{"b": 1.0, "a": "\\u0041"}')).toBe(canonicalJson('{"a":"A","b":1}'));
  expect(canonicalJson('[12345678901234567891]')).not.toBe(canonicalJson('[12345678901234567892]'));
});

test('the items of an array keep their own text', () => {
  const items = ['{"a":[1,{"b":"],\\""}]}', '12345678901234567890', '"x,y"', '[]'];
  expect([splitItems(` [ ${items.join(' ,\n')} ]`), splitItems('[ ]')]).toEqual([items, []]);
});

test('a string of thousands of escapes ends where JSON.parse ends it, and a cut one is refused', () => {
  const unit = fc.string({ unit: fc.constantFrom('"', '\\', ',', '[', '\u2028'), minLength: 1, maxLength: 6 });
  fc.assert(
    fc.property(unit, fc.integer({ min: 5, max: 3000 }), (text, count) => {
      const json = JSON.stringify(text.repeat(count));
      expect(splitItems(`[${json},1]`)).toEqual([json, '1']);
      for (const cut of [1, 2, 3]) expect(() => parseJson(json.slice(0, -cut))).toThrow('not valid JSON');
    }),
    { seed: 1 },
  );
});

test('the canonical text is the one whose hashes are stored with Idempotency-Keys', () => {
  const released = (_, value, context?) => {
    if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) return ['long', context.source];
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
    return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
  };
  const examples: [string][] = [
    ['{"b":[-12345678901234567891,1E+400,"1e99",true],"__proto__":{"10":1,"9":false,"":9007199254740991}}'],
  ];
  const property = fc.property(fc.json(), (text) => {
    expect(canonicalJson(text)).toBe(JSON.stringify(JSON.parse(text, released)));
  });
  fc.assert(property, { seed: 1, numRuns: 1000, examples });
});
