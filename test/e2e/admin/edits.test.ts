import { expect, test } from '@jest/globals';
import { batchFile, MODEL } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { formWith, managingKey, newPerson } from '../../support/people.js';
import { useStack } from '../../support/use-stack.js';

const stack = useStack('embedded');
const send = (method, path, body, headers, client = stack.admin) => client.send(method, path, body, { headers });
const etagOf = async (path) => (await stack.admin.send('GET', path)).headers.get('etag');

test('each thing has an ETag that its use leaves alone, and a change that has not seen the last one is undone', async () => {
  const caller = await stack.caller();
  const { user, department, keyId } = caller;
  const things = [
    ['PUT', `/users/${user}`, (n) => ({ department, name: `${n}` })],
    ['PUT', `/departments/${department}`, (n) => ({ weight: n })],
    ['PATCH', `/keys/${keyId}`, (n) => ({ name: `${n}` })],
    ['PUT', `/budgets/user/${user}/day`, (n) => ({ limit_usd: n })],
    ['PUT', `/budget-defaults/${department}/week`, (n) => ({ limit_usd: n })],
    ['PUT', `/rate-limits/user/${user}`, (n) => ({ max_concurrent: n })],
    ['PUT', '/routes/edited', (n) => ({ models: [MODEL], cache_ttl_seconds: n })],
    ['PUT', '/services/edited', (n) => ({ base_url: 'http://127.0.0.1:9', timeout_seconds: n })],
    ['PUT', '/templates/edited', (n) => ({ body: { model: MODEL, input: `${n}` } })],
    ['PUT', '/workflows/edited', (n) => ({ steps: { a: { value: `${n}` } } })],
  ];
  for (const [method, path, body] of things) await send(method, path, body(1), {});
  const seen = await Promise.all(things.map(([, path]) => etagOf(path)));
  expect((await caller.complete()).status).toBe(200);
  for (const [index, [method, path, body]] of things.entries()) {
    const answers = await Promise.all(
      [2, 3].map((n) => send(method, path, body(n), { 'if-match': `W/${seen[index]}` })),
    );
    const [won, lost] = answers.sort((a, b) => a.status - b.status);
    expect([path, won.status, lost.status, lost.body.error?.code]).toEqual([path, 200, 412, 'changed_meanwhile']);
    expect(await etagOf(path)).toBe(won.headers.get('etag'));
  }
});

test('what was removed is not made again, another department stays unknown, and a condition is never ignored', async () => {
  await stack.admin.put('/routes/gone', { models: [MODEL] });
  const stale = { 'if-match': await etagOf('/routes/gone') };
  await stack.admin.send('DELETE', '/routes/gone');
  expect((await send('PUT', '/routes/gone', { models: [MODEL] }, stale)).status).toBe(412);
  expect((await stack.admin.send('GET', '/routes/gone')).status).toBe(404);
  const { keyId, user } = await stack.caller();
  const manager = await managingKey(stack, 'lead', 'manager', 'elsewhere');
  expect((await send('DELETE', `/keys/${keyId}`, undefined, stale, manager)).status).toBe(404);
  expect((await send('POST', '/keys', { user }, stale)).status).toBe(400);
});

test('a repeated change gets its first answer, secret and all, which the database cannot show', async () => {
  const { user } = await stack.caller();
  const once = { 'idempotency-key': 'one' };
  const answers = await Promise.all(times(5, () => send('POST', '/keys', { user, name: 'Twin' }, once)));
  expect(new Set(answers.map(({ status, body }) => `${status} ${body.key}`)).size).toBe(1);
  expect((await stack.admin.get('/keys?search=Twin')).data).toHaveLength(1);
  expect(await stack.sql(`SELECT id FROM audit_log WHERE input LIKE '%Twin%'`)).toHaveLength(1);
  expect(await stack.sql(`SELECT position('sk-sluice'::bytea IN sealed) AS at FROM kept_answers`)).toEqual([{ at: 0 }]);
  expect((await send('POST', '/keys', { user }, once)).body.error.code).toBe('idempotency_conflict');

  const other = await managingKey(stack, 'second-admin', 'admin');
  expect((await send('POST', '/keys', { user, name: 'Twin' }, once, other)).body.key).not.toBe(answers[0].body.key);
  await stack.sql('UPDATE kept_answers SET expires_at = now()');
  expect((await send('POST', '/keys', { user }, once)).status).toBe(201);
  expect(await stack.sql('SELECT id FROM kept_answers')).toHaveLength(1);
});

test("a member's upload, trial and batch are each made once", async () => {
  const person = await newPerson(stack, 'analyst@example.com', 'research');
  const { id } = await person.post('/keys', { user: person.user });
  const twice = async (path, body) => {
    const headers = { 'idempotency-key': path };
    const [first, second] = [
      await send('POST', `/keys/${id}/${path}`, body, headers, person),
      await send('POST', `/keys/${id}/${path}`, body, headers, person),
    ];
    expect([first.status, second.body]).toEqual([200, first.body]);
    return first.body;
  };
  const sheet = await twice('sheets', formWith('text\na\nb', 'a.csv'));
  await twice(`sheets/${sheet.id}/trial`, { model: MODEL, prompt: '{{text}}' });
  expect((await person.get('/jobs')).data).toHaveLength(2);
  const form = formWith(batchFile(2), 'a.jsonl');
  form.set('purpose', 'batch');
  const file = await twice('files', form);
  await twice('batches', { input_file_id: file.id, endpoint: '/v1/chat/completions', completion_window: '24h' });
  expect((await person.get('/batches')).data).toHaveLength(1);

  const upload = (key) => send('POST', `/keys/${id}/files`, form, { 'idempotency-key': key }, person);
  const together = await Promise.all(times(3, () => upload('together')));
  expect(new Set(together.flatMap(({ body }) => body.id ?? [])).size).toBe(1);
  await stack.admin.post(`/users/${person.user}/erasure`);
  await eventually(async () => expect((await upload('files')).text).toContain('has been erased'));
});

test('a fault in a field is told in plain words', async () => {
  const said = async (path, body) => (await stack.admin.send('POST', path, body)).body.error.message;
  expect(await said('/webhooks', { url: 'https://example.com', events: [] })).toBe('events: Must not be empty.');
  expect(await said('/keys', {})).toBe('user: Is missing. It must be a text.');
  expect(await said('/keys', { user: 'a', name: 'n'.repeat(201) })).toBe('name: Must have at most 200 characters.');
});
