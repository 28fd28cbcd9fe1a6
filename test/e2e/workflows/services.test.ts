import { beforeAll, describe, expect, test } from '@jest/globals';
import { eventually, times } from '../../support/eventually.js';
import { runAtRest, runOf, runWhen } from '../../support/runs.js';
import { tablesWith } from '../../support/stored-text.js';
import { useStack } from '../../support/use-stack.js';
import { SERVICE_SECRET, useService } from './test-service.js';

const TOKEN = 'token-of-the-crm';
const http = (path: string, fields = {}, rest = {}) => ({ http: { service: 'crm', path, ...fields }, ...rest });
const only = (step: object) => ({ steps: { ask: step }, output: 'steps.ask' });

describe('An http step', () => {
  const service = useService();
  const stack = useStack('embedded', { env: { SLUICE_RETRY_BASE_MS: '1' } });
  const keysAt = (path) => service.at(path).map(({ key }) => key);
  let caller;
  beforeAll(async () => {
    await stack.admin.put('/services/crm', service.registration({ headers: { authorization: `Bearer ${TOKEN}` } }));
    caller = await stack.caller();
  });

  test('sends a signed request that is built from data, and later steps read its answer', async () => {
    service.handlers['/find'] = (_request, response) =>
      response.end('{"id":12345678901234567890,"name":"Zoë \\u0000"}');
    const steps = {
      found: http('/find', { body: { $expr: '{"email": input.email, "note": input.note}' } }),
      orders: http('/orders/{{steps.found.json.id}}', { query: { of: '{{input.email}}' }, headers: { 'x-note': 'a' } }),
    };
    const input = { email: 'a+b@example.com', note: '\0\ud800' };
    const run = await runOf(caller, { steps, output: '[steps.found.json.name, steps.orders]' }, { input });
    const json = { method: 'GET', target: '/orders/12345678901234567890?of=a%2Bb%40example.com', body: '' };
    expect(run).toMatchObject({
      status: 'succeeded',
      output: ['Zoë \0', { status: 200, text: JSON.stringify(json), json }],
    });
    const [{ method, headers, body, key }] = service.at('/find');
    expect([method, JSON.parse(body)]).toEqual(['POST', input]);
    expect(headers).toMatchObject({
      authorization: `Bearer ${TOKEN}`,
      'content-type': 'application/json',
      'webhook-id': key,
    });
  });

  test('is tried again under the same key, when the service asks for it', async () => {
    service.handlers['/shaky'] = (_request, response, count) =>
      [
        () => response.destroy(),
        () => response.writeHead(503).end(),
        () => response.writeHead(429, { 'retry-after': '1' }).end(),
        () => 'done',
      ][count - 1]();
    expect((await runOf(caller, only(http('/shaky', { body: 1 })))).output.json).toBe('done');
    const [, , third, fourth] = service.at('/shaky');
    expect(new Set(keysAt('/shaky')).size).toBe(1);
    expect(fourth.atMs - third.atMs).toBeGreaterThan(990);
  });

  test('says which service it waits for, and how that has failed', async () => {
    service.handlers['/away'] = (_request, response) => response.writeHead(503, { 'retry-after': '60' }).end();
    const { id } = await caller.post('/runs', { definition: only(http('/away')) });
    const message = 'The service "crm" answered with the status 503, in try 1 of 10. It is tried again.';
    await runWhen(caller, id, { waiting: { reason: 'retry', message, until: expect.any(String) } });
    await caller.post(`/runs/${id}/cancel`);
  });

  test('fails after ten tries, or at once for a status that will not pass, unless it accepts that', async () => {
    service.handlers['/down'] = (_request, response) => response.writeHead(500).end('Down');
    service.handlers['/none'] = (_request, response) => response.writeHead(404).end('{"error":"No such order"}');
    const [down, none, accepted] = await Promise.all(
      [http('/down'), http('/none'), http('/none', { accept_status: [404] })].map((step) => runOf(caller, only(step))),
    );
    expect([down.error, none.error, accepted.output]).toMatchObject([
      { code: 'service_error', step: 'ask', message: 'After 10 tries: The service "crm" answered 500: Down' },
      { code: 'service_error', message: 'The service "crm" answered 404: {"error":"No such order"}' },
      { status: 404, json: { error: 'No such order' } },
    ]);
    expect([service.at('/down').length, service.at('/none').length]).toEqual([10, 2]);
  });

  test("sends nothing that would leave its service, or go to another department's", async () => {
    await stack.admin.put(
      '/services/theirs',
      service.registration({ departments: [(await stack.caller()).department] }),
    );
    const { length } = service.requests;
    const errorOf = async (fields, input) => (await runOf(caller, only(http('/x', fields)), { input })).error;
    expect(await errorOf({ path: '/orders/{{input}}' }, '../../admin')).toMatchObject({
      code: 'invalid_request',
      message: expect.stringMatching(/^path: Must stay within/),
    });
    expect((await errorOf({ headers: { $expr: 'input' } }, { Host: 'evil.example' })).message).toMatch(
      /^headers.Host: /,
    );
    expect((await errorOf({ headers: { $expr: 'input' } }, { Authorization: 'mine' })).message).toMatch(
      /^headers.authorization: /,
    );
    expect((await errorOf({ service: '{{input}}' }, 'theirs')).code).toBe('service_not_found');
    const { body } = await caller.send('POST', '/runs', { definition: only(http('/x', { service: 'theirs' })) });
    expect([body.error.code, service.requests.length]).toEqual(['service_not_found', length]);
  });

  test('keeps the secrets that a service echoes out of values, errors, tables and logs', async () => {
    service.handlers['/echo'] = ({ headers }) => [headers.authorization, SERVICE_SECRET];
    service.handlers['/refuse'] = (_request, response) => response.writeHead(403).end(`${TOKEN} may not`);
    expect((await runOf(caller, only(http('/echo')))).output.json).toEqual(['[redacted]', '[redacted]']);
    expect((await runOf(caller, only(http('/refuse')))).error.message).toContain('403: [redacted] may not');
    expect([await tablesWith(stack, TOKEN), stack.log.includes(TOKEN)]).toEqual([[], false]);
  });

  test('gives identical requests their own keys, and a rerun repeats only reads and what had no answer', async () => {
    service.handlers['/last'] = (_request, response, count) => (count < 3 ? response.writeHead(400).end() : 'done');
    service.handlers['/pay'] = (_request, _response, count) => count;
    const steps = {
      read: http('/read'),
      pay: http('/pay', { body: { usd: 5 } }, { for_each: '[1, 2]', max_items: 2 }),
      again: http('/pay', { body: { usd: 5 } }, { if: 'size(steps.pay) == 2' }),
      last: http('/last', { body: '{{steps.read.status}} {{steps.again.json}}' }),
    };
    const definition = { steps, output: 'steps.pay.map(one, one.json) + [steps.again.json]' };
    const rerun = async ({ id }) => runAtRest(caller, (await caller.post(`/runs/${id}/rerun`, {})).id);
    const first = await runOf(caller, definition);
    const third = await rerun(await rerun(first));
    expect([first.status, third.status, third.output.toSorted()]).toEqual(['failed', 'succeeded', [1, 2, 3]]);
    const counts = (path) => [keysAt(path).length, new Set(keysAt(path)).size];
    expect(['/read', '/pay', '/last'].map(counts)).toEqual([
      [3, 3],
      [3, 3],
      [3, 1],
    ]);
    await runOf(caller, definition);
    expect(counts('/pay')).toEqual([6, 6]);
  });

  test("counts its answers as the department's stored bytes, and they go with the run's content", async () => {
    const owner = await stack.caller();
    const answer = times(2000, () => crypto.randomUUID());
    service.handlers['/large'] = () => answer;
    const { id } = await runOf(owner, { steps: { ask: http('/large', { body: 'a-private-body' }) }, output: '1' });
    await stack.sql("UPDATE run_values SET value = '1' WHERE run_id = $1 AND name = 'ask'", [id]);
    await stack.sql("DELETE FROM duties WHERE duty = 'measure_storage'");
    await eventually(async () => {
      const [row] = await stack.sql('SELECT bytes::int FROM stored_bytes WHERE department = $1', [owner.department]);
      expect(row?.bytes).toBeGreaterThan(100_000);
    });
    await stack.admin.post(`/users/${owner.user}/erasure`);
    await runWhen(owner, id, { input_erased: true });
    await eventually(async () =>
      expect([await tablesWith(stack, answer[0]), await tablesWith(stack, 'a-private-body')]).toEqual([[], []]),
    );
  });
});
