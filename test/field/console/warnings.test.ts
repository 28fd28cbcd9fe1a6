import { afterAll, expect, test } from '@jest/globals';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { MODEL } from '../../support/client.js';
import { useStack } from '../../support/use-stack.js';

const own = createServer((request, response) =>
  response.writeHead(request.headers.authorization === 'Bearer the-right-key' ? 200 : 401).end('{}'),
);
const stack = useStack('embedded', async () => {
  await once(own.listen(0, '127.0.0.1'), 'listening');
  const upstream = { base_url: `http://127.0.0.1:${own.address().port}/v1`, models: { a: { price_like: MODEL } } };
  return { config: JSON.stringify({ upstreams: { own: upstream } }) };
});
afterAll(() => own.close().closeAllConnections());

test('a route or a template that can hardly be meant is kept whole, and warned of', async () => {
  const rules = [
    { when: { min_turns: 5, max_turns: 1 }, models: [MODEL] },
    { when: {}, models: [MODEL] },
  ];
  const route = { models: [MODEL, 'openai/text-embedding-3-small'], rules, provider: { order: ['Google Vertex'] } };
  expect(await stack.admin.put('/routes/odd', route)).toMatchObject({
    ...route,
    warnings: [
      expect.stringMatching(/^Rule 1 can never match/),
      expect.stringMatching(/^Rule 2 has no condition/),
      expect.stringMatching(/text-embedding-3-small" gives embeddings/),
    ],
  });
  expect((await stack.admin.put('/routes/plain', { models: [MODEL, 'own/a'] })).warnings).toBeUndefined();
  const save = (model) => stack.admin.put('/templates/odd', { body: { model, input: 'Hi' } });
  expect((await save('genral')).warnings).toEqual([expect.stringContaining('"genral" is no route or model')]);
  expect([(await save('plain')).warnings, (await save('{{model}}')).warnings]).toEqual([undefined, undefined]);
  const { data } = await stack.admin.get('/templates/odd/versions?after=odd@3');
  expect(data.map(({ id, body }) => [id, body.model])).toEqual([
    ['odd@2', 'plain'],
    ['odd@1', 'genral'],
  ]);
});

test('a key that its upstream rejects is warned of, or with check refused', async () => {
  const put = (body) => stack.admin.send('PUT', '/upstreams/own/key', body);
  expect((await put({ key: 'a-wrong-one' })).body.warnings).toEqual([expect.stringContaining('rejects this key')]);
  expect((await put({ key: 'the-right-key', check: true })).body.warnings).toBeUndefined();
  expect((await put({ key: 'a-wrong-one', check: true })).body.error).toMatchObject({
    code: 'key_rejected',
    param: 'key',
  });
  expect((await stack.admin.get('/upstreams/own')).keys).toMatchObject([{ hint: '-key' }]);
});

test('an invitation finds a department by its name, and a new one keeps the name that was typed', async () => {
  await stack.admin.put('/departments/support', { name: 'Customer support' });
  const invite = (department, people) => stack.admin.post('/invitations', { department, people });
  for (const typed of ['Customer Support', 'customer-support'])
    expect(await invite(typed, 'a@example.com')).toMatchObject({ department: 'support', is_new_department: false });
  await invite('Büro & Sales', 'b@example.com');
  expect((await stack.admin.get('/departments/Buro-Sales')).name).toBe('Büro & Sales');
});
