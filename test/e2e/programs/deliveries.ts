import { expect, test } from '@jest/globals';
import { batchFile, chat, Client } from '../../support/client.js';
import { eventually } from '../../support/eventually.js';
import { VIDEO } from '../../support/inputs/media.js';
import { bearerOf, managingKey } from '../../support/people.js';
import type { useReceiver } from '../../support/servers/receiver.js';
import type { Stack } from '../../support/stack.js';

const PASSWORD = 'never:seen@é';
const BASIC = `Basic ${Buffer.from(`hooks:${PASSWORD}`).toString('base64')}`;

export function credentialsAndRedelivery(stack: Stack, receiver: ReturnType<typeof useReceiver>) {
  const as = (credentials, path) => receiver.url(path).replace('//', `//${credentials}@`);
  const secured = (path) => as(`hooks:${encodeURIComponent(PASSWORD)}`, path);
  const sentTo = async (path, count = 1) =>
    (await receiver.gets(path, count)).map(({ headers }) => headers.authorization);

  test("an address's credentials are sent as a header, and are in no answer, table or log", async () => {
    const caller = await stack.caller();
    const own = { webhook_url: secured('/own?a=1') };
    const made = await stack.admin.post('/webhooks', { url: secured('/admins'), events: ['batch.completed'] });
    await caller.run(chat(), own);
    await caller.startBatch(batchFile(1), own);
    const run = await caller.post('/runs', { definition: { steps: { one: { value: '1' } } }, input: {}, ...own });
    await caller.get(`/runs/${run.id}?wait=30`);
    await caller.post(`/runs/${run.id}/rerun`);
    await caller.post('/videos', { ...VIDEO, callback_url: own.webhook_url });
    expect(await sentTo('/own?a=1', 5)).toEqual(Array(5).fill(BASIC));
    expect([await sentTo('/admins'), made.url]).toEqual([[BASIC], as('***', '/admins')]);
    expect((await caller.get('/webhooks/deliveries')).data[0].url).toBe(as('***', '/own?a=1'));

    await stack.admin.ok('PATCH', `/webhooks/${made.id}`, { url: secured('/changed') });
    await stack.admin.ok('DELETE', `/webhooks/${made.id}`);
    const tables = await stack.sql(
      "SELECT query_to_xml(format('TABLE %I', tablename), true, false, '')::text FROM pg_tables WHERE schemaname = 'public' AND tablename NOT IN ('jobs', 'events', 'ended_jobs')",
    );
    const jobs = await stack.sql('SELECT * FROM jobs WHERE user_slug = $1', [caller.user]);
    const everything = JSON.stringify([tables, jobs]) + stack.log;
    expect(everything).toContain('/changed');
    expect(['never%3Aseen', 'never:seen', BASIC.slice(6)].filter((secret) => everything.includes(secret))).toEqual([]);
  });

  test('an address that is sent back as it was shown keeps its credentials, but takes them to no other server', async () => {
    const caller = await stack.caller();
    const { id } = await caller.post('/webhooks', { url: receiver.url('/a'), events: ['trial.*'] });
    const change = (url) => caller.send('PATCH', `/webhooks/${id}`, { url });
    for (const [url, path, header] of [
      [secured('/b'), '/b', BASIC],
      [as('***', '/c'), '/c', BASIC],
      [receiver.url('/d'), '/d', undefined],
    ]) {
      expect((await change('http://***@127.0.0.1:9/')).body.error.message).toMatch(
        /Give the user name and password again/,
      );
      expect((await change(url)).status).toBe(200);
      await caller.post(`/webhooks/${id}/test`);
      expect(await sentTo(path)).toEqual([header]);
    }
  });

  test("the log of deliveries shows a job's labels only to a key that can read the job", async () => {
    const caller = await stack.caller();
    const labels = { reference: 'ticket-7', metadata: { customer: 'acme' } };
    const { id } = await caller.run(chat(), { ...labels, webhook_url: receiver.url('/moved') });
    await stack.admin.put('/departments/moved-to');
    await stack.admin.put(`/users/${caller.user}`, { department: 'moved-to' });
    const later = new Client(() => stack.url, (await stack.admin.post('/keys', { user: caller.user })).key, '/v1');
    const [seen] = (await caller.get('/webhooks/deliveries')).data;
    expect(seen.payload.data).toEqual({ id, ...labels });
    expect((await later.get('/webhooks/deliveries')).data[0].payload.data).toEqual({ id });
    expect((await later.post(`/webhooks/deliveries/${seen.id}/redeliver`)).payload.data).toEqual({ id });
  });

  test("an address gets a job's labels only if the key that gave it can read the job", async () => {
    const caller = await stack.caller();
    const hook = (client, path) => client.post('/webhooks', { url: receiver.url(path), events: ['job.*'] });
    const heard = async (path, count) =>
      new Set((await receiver.gets(path, count)).map(({ body }) => JSON.parse(body).data.reference));
    const own = await hook(caller, '/first-key');
    const id = await caller.submit(chat(), { reference: 'before', run_at: Date.now() / 1000 + 3600 });
    await stack.admin.put('/departments/hooked');
    await stack.admin.put(`/users/${caller.user}`, { department: 'hooked' });
    const manager = await managingKey(stack, 'hooks-manager', 'manager', 'hooked');
    const [later, issued] = await Promise.all(
      [stack.admin, manager].map(
        async (issuer) => bearerOf(stack, (await issuer.post('/keys', { user: caller.user })).key).caller,
      ),
    );
    await Promise.all([hook(later, '/later-key'), hook(issued, '/issued-key')]);
    await stack.admin.put('/departments/hooked', { managers_read_content: false });
    await caller.post(`/jobs/${id}/cancel`);
    await later.run(chat(), { reference: 'after' });
    await issued.run(chat(), { reference: 'issued' });
    expect(await heard('/first-key', 3)).toEqual(new Set(['before', 'after', 'issued']));
    expect(await heard('/later-key', 3)).toEqual(new Set([undefined, 'after', 'issued']));
    expect(await heard('/issued-key', 3)).toEqual(new Set([undefined, 'issued']));

    await later.ok('PATCH', `/webhooks/${own.id}`, { url: receiver.url('/taken-over') });
    for (const delivery of (await later.get(`/webhooks/deliveries?webhook_id=${own.id}`)).data)
      await later.post(`/webhooks/deliveries/${delivery.id}/redeliver`);
    expect(await heard('/taken-over', 3)).toEqual(new Set([undefined, 'after', 'issued']));
  });

  test('an event that is still being delivered outlasts its retention, so that an erasure finds its labels', async () => {
    const caller = await stack.caller();
    receiver.handlers['/later'] = (response) => response.writeHead(503, { 'retry-after': '3600' }).end();
    await stack.admin.put(`/departments/${caller.department}`, { retention: { deliveries_days: 0 } });
    await caller.run(chat(), { reference: 'undelivered' });
    await caller.run(chat(), { reference: 'pending', webhook_url: receiver.url('/later') });
    const stored = async (table, column) =>
      (await stack.sql(`SELECT ${column} AS text FROM ${table} WHERE user_slug = $1`, [caller.user])).map(
        ({ text }) => JSON.parse(text).data.reference,
      );
    await eventually(async () => expect(await stored('events', 'body')).toEqual(['pending']));
    expect(await stored('webhook_deliveries', 'payload')).toEqual(['pending']);

    await stack.sql("UPDATE events SET created_at = now() - interval '73 hours' WHERE user_slug = $1", [caller.user]);
    await eventually(async () => expect(await stored('events', 'body')).toEqual([]));
    expect(await stored('webhook_deliveries', 'payload')).toEqual([undefined]);
  });

  test('failed deliveries are sent again together, by their owner or by an admin', async () => {
    const [caller, other] = [await stack.caller(), await stack.caller()];
    let status = 410;
    for (const path of ['/down', '/off']) receiver.handlers[path] = (response) => response.writeHead(status).end();
    const off = await caller.post('/webhooks', { url: receiver.url('/off'), events: ['trial.*'] });
    await caller.post(`/webhooks/${off.id}/test`);
    for (const one of [caller, caller, other]) await one.run(chat(), { webhook_url: secured('/down') });
    const hasStatuses = (one, statuses) =>
      eventually(async () =>
        expect((await one.get('/webhooks/deliveries')).data.map((delivery) => delivery.status)).toEqual(statuses),
      );
    await hasStatuses(caller, ['failed', 'failed', 'failed']);
    await hasStatuses(other, ['failed']);
    status = 200;

    const again = (client, body?) => client.send('POST', '/webhooks/deliveries/redeliver', body);
    expect((await again(caller, { created_after: '2100-01-01T00:00:00Z' })).body.redelivered).toBe(0);
    expect([
      (await again(caller, { webhook_id: off.id })).status,
      (await again(other, { webhook_id: off.id })).status,
    ]).toEqual([409, 404]);
    expect((await again(caller)).body).toEqual({ object: 'webhook.redelivery', redelivered: 2, has_more: false });
    await hasStatuses(caller, ['delivered', 'delivered', 'failed']);
    await hasStatuses(other, ['failed']);
    await caller.post(`/webhooks/${off.id}/enable`);
    expect((await again(caller, { webhook_id: off.id })).body.redelivered).toBe(1);
    expect((await again(stack.admin)).body.redelivered).toBe(1);
    await hasStatuses(other, ['delivered']);
    expect(new Set(receiver.at('/down').map(({ body, headers }) => body + headers.authorization)).size).toBe(3);
  });
}
