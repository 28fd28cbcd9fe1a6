import { hash } from 'node:crypto';
import { expect, test } from '@jest/globals';
import { prefixesOf } from './conversation.js';

test.each([
  ['a picture', 'A'.repeat(100_000)],
  ['letters of several bytes', 'é😀'.repeat(50_000)],
  ['a quote', `${'A'.repeat(100_000)}"`],
  ['a line break', `${'A'.repeat(100_000)}\n`],
  ['half of a pair', `${'A'.repeat(100_000)}\ud800`],
])('a message with %s in a long part has the digest of its JSON, under which counts are stored', (_, url) => {
  const picture = { type: 'image_url', image_url: { url } };
  const message = { role: 'user', content: [picture, { type: 'text', text: 'And' }, picture] };
  const messages = [{ role: 'user', content: 'Look' }, message];
  const [first, second] = prefixesOf('/v1/chat/completions', { model: 'a/b', messages });
  expect(second.digest).toBe(hash('sha256', first.digest + JSON.stringify(message)));
});
