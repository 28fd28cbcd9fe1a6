import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { redact } from './redaction.js';

const ALL = { private_keys: 'mask', credentials: 'mask', emails: 'mask', cards: 'mask' } as const;
const masked = async (text) => JSON.parse(await redact(JSON.stringify({ input: text }), ALL)).input;
const filler = (length) => 'a1B2'.repeat(length).slice(0, length);

test.each([
  [`key sk-or-v1-${filler(40)}.`, 'key [CREDENTIAL].'],
  [`AKIA${filler(16).toUpperCase()}`, '[CREDENTIAL]'],
  [`{"log":"line\\nghp_${filler(36)}"}`, '{"log":"line\\n[CREDENTIAL]"}'],
  [`Authorization: Bearer ${filler(30)}`, 'Authorization: Bearer [CREDENTIAL]'],
  [`eyJ${filler(20)}.eyJ${filler(20)}.${filler(20)}`, '[CREDENTIAL]'],
  ['postgres://app:swordfish@db.internal/x', 'postgres://app:[CREDENTIAL]@db.internal/x'],
  ['DB_PASSWORD="swordfish99"', 'DB_PASSWORD="[CREDENTIAL]"'],
  ['a\n-----BEGIN RSA PRIVATE KEY-----\nAAAA\n-----END RSA PRIVATE KEY-----\nb', 'a\n[PRIVATE KEY]\nb'],
  ['a -----BEGIN OPENSSH PRIVATE KEY-----\nAAAA', 'a [PRIVATE KEY]'],
  ['<josé.x+y@mail.example.org>, 请联系a@example.com。', '<[EMAIL]>, 请联系[EMAIL]。'],
  ['{"to":"x\\na@example.com"}', '{"to":"x\\n[EMAIL]"}'],
  ['4111111111111111, 3782 822463 10005', '[CARD], [CARD]'],
  ['in 2024 4111-1111-1111-1111 12/30', 'in 2024 [CARD] 12/30'],
])('%j becomes %j', async (text, expected) => expect(await masked(text)).toBe(expected));

test.each([
  '4111 1111 1111 1112',
  '0.4111111111111111',
  'at 1797831821005',
  'task-list-of-things-to-do-in-2027 and sk-learn-compatible-estimators',
  'lodash@4.17.21 and @mention',
  'const token = await fetchToken2(user);',
  '-----BEGIN PUBLIC KEY-----',
  `data:image/png;base64,+AKIA${filler(16).toUpperCase()}+`,
])('%j stays', async (text) => expect(await masked(text)).toBe(text));

test('a long text is masked as a short one is, wherever its windows end', async () => {
  const secrets = `a@example.com 0.4111111111111111 4111 1111 1111 1111 eyJ${filler(2000)}.eyJ${filler(16_000)}.${filler(2000)} end`;
  const expected = await masked(secrets);
  expect(expected).toBe('[EMAIL] 0.4111111111111111 [CARD] [CREDENTIAL] end');
  for (let before = 2 ** 16 - 60; before <= 2 ** 16; before++)
    expect((await masked(' '.repeat(before) + secrets)).slice(before)).toBe(expected);
});

test('any JSON stays valid, and a second pass changes nothing more', async () => {
  const text = fc
    .array(fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom(' a@example.com ', ' 4111111111111111 ', '"', '\\')))
    .map((parts) => parts.join(''));
  await fc.assert(
    fc.asyncProperty(fc.dictionary(text, fc.oneof(text, fc.jsonValue())), async (body) => {
      const once = await redact(JSON.stringify({ messages: body }), ALL);
      expect(JSON.stringify(JSON.parse(once))).not.toMatch(/ a@example\.com | 4111111111111111 /);
      expect(await redact(once, ALL)).toBe(once);
    }),
    { seed: 7 },
  );
});
