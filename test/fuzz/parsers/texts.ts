import assert from 'node:assert/strict';
import { readAddressList } from '@sluice/access';
import {
  ApiError,
  canonicalJson,
  isObject,
  mapStrings,
  parseJson,
  splitItems,
  splitMembers,
  withMembers,
} from '@sluice/contracts';
import { splitHoles } from '@sluice/workflows';
import fc from 'fast-check';
import { damaged } from './damage.js';

const json = fc.tuple(fc.jsonValue(), fc.nat(2)).map(([value, indent]) => JSON.stringify(value, null, indent));
const JSON_WORDS = [
  '{',
  '}',
  '[',
  ']',
  ',',
  ':',
  '\\"',
  '\\u00',
  '\\ud800',
  '"":0,',
  '0,',
  '[],',
  '"a":',
  '12345678901234567890',
  '\t',
];

/** Whatever is accepted reads the same as text and as values. */
export const jsonText = fc.asyncProperty(damaged(json, JSON_WORDS, 2), async (text) => {
  let value: unknown;
  try {
    value = parseJson(text);
  } catch (error) {
    assert.ok(error instanceof ApiError && error.fault.status === 400, String(error));
    return;
  }
  assert.deepEqual(
    JSON.parse(
      mapStrings(
        mapStrings(text, (one) => `"${one}`),
        (one) => one.slice(1),
      ),
    ),
    value,
  );
  assert.equal(typeof canonicalJson(text), 'string');
  if (Array.isArray(value))
    assert.deepEqual(
      splitItems(text).map((item) => JSON.parse(item)),
      value,
    );
  if (!isObject(value)) return;
  assert.deepEqual(
    Object.fromEntries(Array.from(splitMembers(text), ([name, member]) => [name, JSON.parse(member)])),
    value,
  );
  assert.deepEqual(JSON.parse(withMembers(text, {})), value);
});

const holeText = fc.string({
  unit: fc.constantFrom('{{a}}', '{{ {"x": {}} }}', "{{'}}'}}", '{{"\\""}}', 'word ', '{', '}'),
});

export const holes = fc.asyncProperty(damaged(holeText, ['{{', '}}', '{', '}', '{{{', '"""']), async (text) => {
  let parts: string[];
  try {
    parts = splitHoles(text);
  } catch (error) {
    assert.match(String(error), /has no }} to close it/);
    return;
  }
  assert.equal(parts.length % 2, 1);
  assert.equal(parts.map((part, at) => (at % 2 === 0 ? part : `{{${part}}}`)).join(''), text);
  assert.ok(parts.every((part, at) => at % 2 === 1 || !part.includes('{{')));
});

const addressText = fc.string({
  unit: fc.constantFrom(
    'a@example.com',
    'A B <a.b@example.com>',
    '"B, A" <b@example.com>',
    'mailto:c@example.com',
    ', ',
    '; ',
    '\n',
    '\t',
  ),
});

/** Nothing is made up, nothing is too long to store, and no line is dropped without a word. */
export const addressLists = fc.asyncProperty(
  damaged(addressText, ['@', '<', '>', '(', ')', ', ', ';', '.', ':', 'a']),
  async (text) => {
    const people = readAddressList(text);
    assert.ok(people.length >= text.split(/[\r\n]/).filter((line) => line.trim() !== '').length);
    for (const { address, name } of people) {
      assert.ok(address.length <= 300 && text.includes(address.replace(/…$/, '')), address);
      assert.ok(name === null || (name.length <= 200 && name.isWellFormed() && !/\p{Cc}/u.test(name)), name);
    }
  },
);
