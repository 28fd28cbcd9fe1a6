import { expect, test } from '@jest/globals';
import { parse } from 'csv-parse/sync';
import { batchFile, chat, MODEL } from '../../support/client.js';
import { eventually } from '../../support/eventually.js';
import { formWith } from '../../support/people.js';
import { useStack } from '../../support/use-stack.js';

const stack = useStack('embedded', { env: { SLUICE_MAX_ATTEMPTS: '1', SLUICE_WEBHOOK_ALLOW: '127.0.0.1' } });
const nanos = (usd) => Math.round(Number(usd) * 1e9);

async function deadLetter(caller, model = MODEL) {
  stack.simulator.faults.add({ kind: 'status', status: 500 });
  const job = await caller.run(chat('Hi', { model }));
  expect(job.status).toBe('dead_lettered');
  return job.id;
}

test('dead letters that cannot run stay, with the reason and a count, and a bulk action takes no more than were counted', async () => {
  const department = 'replays';
  const [fine, revoked, poor] = [
    await stack.caller({ department }),
    await stack.caller({ department }),
    await stack.caller({ department }),
  ];
  await stack.admin.put('/routes/soon-gone', { models: [MODEL] });
  const ids = [
    await deadLetter(fine),
    await deadLetter(fine, 'soon-gone'),
    await deadLetter(revoked),
    await deadLetter(revoked),
    await deadLetter(poor),
  ];
  await stack.admin.ok('DELETE', '/routes/soon-gone');
  await stack.admin.ok('DELETE', `/keys/${revoked.keyId}`);
  await stack.admin.put(`/budgets/user/${poor.user}/day`, { limit_usd: 0 });
  const { count, ended_by: endedBy } = await stack.admin.get(`/dead-letters/count?department=${department}`);
  const later = await deadLetter(fine);
  expect((await stack.admin.get('/jobs/totals?only=failed')).jobs).toBe(6);

  const outcome = await stack.admin.post('/dead-letters/replay', { filter: { department, ended_by: endedBy } });
  expect([count, outcome.count, outcome.left.map((reason) => reason.count)]).toEqual([5, 2, [1, 2]]);
  expect(outcome.left[0].message).toContain('soon-gone');
  expect(await poor.finished(ids[4])).toMatchObject({ status: 'dead_lettered', error: { code: 'budget_exceeded' } });
  expect((await fine.finished(ids[0])).status).toBe('succeeded');
  expect((await stack.admin.get('/dead-letters')).data.map(({ id }) => id)).toEqual([later, ...ids.slice(1).reverse()]);
});

test('a delivery is left as it is once its receiver is gone, and follows one that has moved', async () => {
  const { id } = await stack.admin.post('/webhooks', { url: `${stack.url}/nowhere`, events: ['budget.*'] });
  const delivery = await stack.admin.post(`/webhooks/${id}/test`);
  const url = `${stack.url}/elsewhere`;
  expect(await stack.admin.ok('PATCH', `/webhooks/${id}`, { url, events: ['run.*'] })).toMatchObject({
    url,
    events: ['run.*'],
  });
  expect((await stack.admin.post(`/webhooks/deliveries/${delivery.id}/redeliver`)).url).toBe(url);
  await stack.admin.ok('DELETE', `/webhooks/${id}`);
  const { status, body } = await stack.admin.send('POST', `/webhooks/deliveries/${delivery.id}/redeliver`);
  expect([status, body.error.message]).toEqual([409, expect.stringContaining('has been removed')]);
});

test('a batch and its retry have one cap, one count and one sheet, whose costs add up', async () => {
  const caller = await stack.caller();
  const asKey = (path, body) => stack.admin.post(`/keys/${caller.keyId}/${path}`, body);
  const sheet = await asKey('sheets', formWith('text\nfine\nunlucky\ngood', 'a.csv'));
  const file = await asKey(`sheets/${sheet.id}/requests`, { model: MODEL, prompt: '{{text}}' });
  stack.simulator.faults.add({ kind: 'reset', match: 'unlucky' });
  const { id } = await asKey('batches', {
    input_file_id: file.id,
    endpoint: '/v1/chat/completions',
    completion_window: '24h',
    max_cost_usd: 1,
  });
  const first = await caller.batchEnded(id);
  expect(first.overall).toMatchObject({ completed: 2, failed: 1 });

  const retry = await caller.batchEnded((await stack.admin.post(`/batches/${id}/retry`)).id);
  const costNanos = nanos(first.cost_usd) + nanos(retry.cost_usd);
  expect(retry).toMatchObject({
    max_cost_usd: '1.00',
    overall: { tries: 2, latest_id: retry.id, total: 3, completed: 3, failed: 0 },
  });
  expect([nanos(retry.overall.cost_usd), (await stack.admin.get(`/batches/${id}`)).overall]).toEqual([
    costNanos,
    retry.overall,
  ]);
  expect(await stack.sql('SELECT limit_nanos::float8 AS cap FROM budgets WHERE subject = $1', [retry.id])).toEqual([
    { cap: 1e9 - nanos(first.cost_usd) },
  ]);
  expect((await stack.admin.get('/batches?latest=true')).data.map((batch) => batch.id)).toEqual([retry.id]);

  const rows = parse((await stack.admin.send('GET', `/batches/${id}/sheet`)).text, { bom: true, columns: true });
  expect([rows.map(({ error }) => error), rows.reduce((sum, { cost }) => sum + nanos(cost), 0)]).toEqual([
    ['', '', ''],
    costNanos,
  ]);
  const lines = (await stack.admin.send('GET', `/batches/${id}/results?overall=true`)).text.trim().split('\n');
  expect(lines.map((line) => JSON.parse(line).response.status_code)).toEqual([200, 200, 200]);
});

test('cancelled lines are not counted as failed', async () => {
  const caller = await stack.caller({ limitUsd: '0' });
  const id = await caller.startBatch(batchFile(4));
  await caller.batchWhen(id, (batch) => batch.waiting_for_budget);
  await caller.post(`/batches/${id}/cancel`);
  await eventually(async () => expect((await caller.batchEnded(id)).overall).toMatchObject({ failed: 0, not_run: 4 }));
});

test('a retry whose file was refused can be tried again, and a second cap for one retry is refused', async () => {
  const caller = await stack.caller();
  const route = ['/routes/now-and-then', { models: [MODEL] }] as const;
  await stack.admin.put(...route);
  stack.simulator.faults.add({ kind: 'status', status: 400 });
  const id = await caller.startBatch(JSON.stringify({ custom_id: 'a', body: chat('Hi', { model: 'now-and-then' }) }));
  await caller.batchEnded(id);
  await stack.admin.ok('DELETE', route[0]);
  const refused = await caller.batchEnded((await caller.post(`/batches/${id}/retry`, { max_cost_usd: 1 })).id);
  expect(refused).toMatchObject({ status: 'failed', overall: { failed: 1 } });
  expect((await caller.send('POST', `/batches/${id}/retry`, { max_cost_usd: 5 })).status).toBe(409);
  await stack.admin.put(...route);
  const third = await caller.batchEnded((await caller.post(`/batches/${refused.id}/retry`)).id);
  expect(third).toMatchObject({ max_cost_usd: '1.00', overall: { tries: 3, total: 1, completed: 1, failed: 0 } });
});
