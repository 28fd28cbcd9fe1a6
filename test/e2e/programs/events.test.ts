import { describe, expect, test } from '@jest/globals';
import pg from 'pg';
import { batchFile, Caller, chat, MODEL } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { useReceiver } from '../../support/servers/receiver.js';
import { useStack } from '../../support/use-stack.js';
import { credentialsAndRedelivery } from './deliveries.js';
import { jobLists } from './job-lists.js';

describe('A program that catches up', () => {
  const stack = useStack('embedded', { env: { SLUICE_MAX_ATTEMPTS: '1' } });
  const receiver = useReceiver();
  const read = (caller, after?, rest = '') => caller.get(`/events?${after ? `after=${after}` : ''}${rest}`);
  const references = ({ data }) => data.map((event) => event.data.reference);
  const refusal = async (caller, after) => {
    const { status, body } = await caller.send('GET', `/events?after=${after}`);
    return [status, body.error?.code];
  };

  test('reads the events of its jobs, batches and runs in order, with no webhook', async () => {
    const [caller, metadata] = [await stack.caller(), { customer: 'a "b" \u0000' }];
    const { next_cursor: start } = await read(caller);
    const job = await caller.run(chat(), { reference: 'ticket 1', metadata });
    await caller.complete();
    await (await stack.caller({ department: caller.department })).run();
    const batch = await caller.batchEnded(await caller.startBatch(batchFile(2), { metadata }));
    const run = await caller.post('/runs', { definition: { steps: { one: { value: '1' } } }, input: {}, metadata });
    await caller.get(`/runs/${run.id}?wait=30`);

    const all = await read(caller, start);
    expect(all.data.map(({ type, data }) => [type, data])).toEqual([
      ['job.succeeded', { id: job.id, reference: 'ticket 1', metadata }],
      ['batch.completed', { id: batch.id, metadata }],
      ['run.succeeded', { id: run.id, metadata }],
    ]);
    const first = await read(caller, start, '&limit=2');
    expect([first.has_more, all.has_more, job.reference]).toEqual([true, false, 'ticket 1']);
    for (const after of [first.next_cursor, first.last_id])
      expect((await read(caller, after)).data).toEqual([all.data[2]]);
    expect(await read(caller, all.next_cursor)).toMatchObject({ data: [], next_cursor: all.next_cursor });
    expect(await refusal(caller, 'yesterday')).toEqual([400, 'invalid_request']);
    expect(await refusal(await stack.caller(), first.last_id)).toEqual([410, 'cursor_expired']);
  });

  test('waits for the next, and gets just what the webhook got. A plain call stores none', async () => {
    const caller = await stack.caller();
    await caller.post('/webhooks', { url: receiver.url('/same'), events: ['job.*'] });
    const waiting = caller.send('GET', '/events?wait=60');
    await caller.complete();
    await receiver.gets('/same');
    expect(await stack.sql('SELECT FROM events WHERE user_slug = $1', [caller.user])).toEqual([]);
    await caller.submit(chat(), { reference: 'r' });
    const [, { body }] = await receiver.gets('/same', 2);
    expect((await waiting).text).toContain(`"data":[${body}]`);
  });

  test('misses none that commits late, and waits for no open transaction', async () => {
    const caller = await stack.caller();
    const slowId = await caller.submit(chat(), { reference: 'slow', run_at: Date.now() / 1000 + 3600 });
    const holder = new pg.Client(stack.databaseUrl);
    await holder.connect();
    try {
      // The cancellation writes its event, and then stands before its commit.
      await holder.query(`
        CREATE FUNCTION stand() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_advisory_xact_lock(7); RETURN NULL; END';
        CREATE CONSTRAINT TRIGGER stand AFTER INSERT ON events INITIALLY DEFERRED FOR EACH ROW
          WHEN (NEW.body LIKE '%"slow"%') EXECUTE FUNCTION stand()`);
      await holder.query('BEGIN; SELECT pg_current_xact_id(), pg_advisory_xact_lock(7)');
      const cancelling = caller.post(`/jobs/${slowId}/cancel`);
      await eventually(async () =>
        expect(
          await stack.sql("SELECT FROM pg_locks WHERE locktype = 'advisory' AND objid = 7 AND NOT granted"),
        ).toHaveLength(1),
      );
      await caller.run(chat(), { reference: 'quick' });
      const before = await read(caller);
      expect(references(before)).toEqual(['quick']);
      await holder.query('COMMIT');
      await cancelling;
      const after = await read(caller, before.next_cursor);
      expect([references(after), after.last_id < before.last_id]).toEqual([['slow'], true]);
      expect(references(await read(caller, before.last_id))).toEqual(['slow']);
    } finally {
      await holder.query('ROLLBACK; DROP FUNCTION stand CASCADE');
      await holder.end();
    }
  });

  test('gets each once and in one order, beside other readers and writers', async () => {
    const caller = await stack.caller();
    const follow = async (limit) => {
      const ids = [];
      for (let after; ids.length < 60;) {
        const page = await read(caller, after, `&limit=${limit}&wait=30`);
        ids.push(...page.data.map(({ data }) => data.id));
        after = page.next_cursor;
      }
      return ids;
    };
    const readers = Promise.all([1, 7, 100].map(follow));
    const ids = await Promise.all(times(60, () => caller.submit()));
    const [first, ...others] = await readers;
    expect([first.toSorted(), others]).toEqual([ids.toSorted(), [first, first]]);
  });

  test('keeps its cursor when the database is put back to an earlier state', async () => {
    const caller = await stack.caller();
    await caller.run(chat(), { reference: 'lost' });
    const { next_cursor: cursor } = await read(caller);
    for (const table of ['events', 'event_logs'])
      await stack.sql(`DELETE FROM ${table} WHERE user_slug = $1`, [caller.user]);
    await caller.run(chat(), { reference: 'new' });
    expect(references(await read(caller, cursor))).toEqual(['new']);
  });

  test("reads nothing beyond its key's reach, and gets past any amount of that, in pages of a bounded size", async () => {
    const before = await stack.caller();
    await before.run(chat(), { reference: 'old department' });
    const fill = (count, department, filler) =>
      stack.sql(
        `INSERT INTO events (user_slug, id, department, body)
         SELECT $1, 'evt_' || md5($2 || n), $2, json_build_object('data', json_build_object('filler', repeat('x', $4)))::text FROM generate_series(1, $3) n`,
        [before.user, department, count, filler],
      );
    await fill(6000, before.department, 0);
    await stack.admin.put('/departments/new');
    await stack.admin.put(`/users/${before.user}`, { department: 'new' });
    const { id: keyId, key } = await stack.admin.post('/keys', { user: before.user });
    const caller = new Caller(() => stack.url, { key, keyId, user: before.user, department: 'new' });
    await fill(30, 'new', 50_000);
    for (const round of [1, 2]) {
      const pages = [await read(caller)];
      while (pages.at(-1).has_more) pages.push(await read(caller, pages.at(-1).next_cursor));
      expect([round, pages.flatMap(({ data }) => data).length]).toEqual([round, 30]);
      expect(Math.max(...pages.map(({ data }) => data.length))).toBeLessThanOrEqual(20);
    }
  });

  test('is told if events that it has not read have expired, and not if it has read them all', async () => {
    const caller = await stack.caller();
    await caller.run(chat(), { reference: 'read' });
    const behind = await read(caller);
    await caller.run(chat(), { reference: 'a-label', webhook_url: receiver.url('/old') });
    const level = await read(caller);
    const away = await stack.caller();
    const { next_cursor: neverRead } = await read(away);
    await away.run();
    await eventually(async () => expect((await caller.get('/webhooks/deliveries')).data[0].status).toBe('delivered'));
    const users = [[caller.user, away.user]];
    await stack.sql("UPDATE events SET created_at = now() - interval '31 days' WHERE user_slug = ANY($1)", users);
    await caller.run(chat(), { reference: 'kept' });
    await eventually(async () =>
      expect(await stack.sql('SELECT FROM events WHERE user_slug = ANY($1)', users)).toHaveLength(1),
    );

    for (const after of [behind.next_cursor, behind.last_id])
      expect(await refusal(caller, after)).toEqual([410, 'cursor_expired']);
    expect(await refusal(away, neverRead)).toEqual([410, 'cursor_expired']);
    for (const after of [level.next_cursor, undefined]) expect(references(await read(caller, after))).toEqual(['kept']);
    expect((await caller.send('GET', '/webhooks/deliveries')).text).not.toContain('a-label');
  });

  test('finds no labels in events or deliveries after an erasure', async () => {
    const caller = await stack.caller();
    const labels = { reference: 'a-label', metadata: { end_user: 'someone' }, webhook_url: receiver.url('/erased') };
    const { id } = await caller.run(chat(), labels);
    const both = async () => [
      (await read(caller)).data[0].data,
      (await caller.get('/webhooks/deliveries')).data[0].payload.data,
    ];
    await stack.admin.post('/end-users/erase', { department: caller.department, end_user: 'someone' });
    expect(await both()).toEqual(times(2, () => ({ id, reference: 'a-label', metadata: { end_user: '(erased)' } })));
    await stack.admin.post(`/users/${caller.user}/erasure`);
    await eventually(async () => expect(await both()).toEqual([{ id }, { id }]));
  });

  test("hears of its background responses as OpenAI's SDK expects", async () => {
    const caller = await stack.caller();
    const { secret } = await caller.post('/webhooks', { url: receiver.url('/responses'), events: ['response.*'] });
    const heard = [];
    const expectEvent = async (status, rest = {}, then?: (id: string) => unknown) => {
      const { id } = await caller.openai.responses.create({ model: MODEL, input: 'Hello', background: true, ...rest });
      await then?.(id);
      const { body, headers } = (await receiver.gets('/responses', heard.push(id))).at(-1);
      expect(await caller.openai.webhooks.unwrap(body, headers, secret)).toEqual({
        ...{ id: headers['webhook-id'], object: 'event', created_at: expect.any(Number) },
        ...{ type: `response.${status}`, data: { id } },
      });
      expect((await caller.openai.responses.retrieve(id)).status).toBe(status);
    };
    await caller.openai.responses.create({ model: MODEL, input: 'Not in the background' });
    await expectEvent('completed');
    await expectEvent('incomplete', { max_output_tokens: 1 });
    stack.simulator.faults.add({ kind: 'status', status: 400, times: 1 });
    await expectEvent('failed');
    stack.simulator.holdAnswers();
    await expectEvent('cancelled', {}, (id) => caller.openai.responses.cancel(id));
  });

  jobLists(stack);
  credentialsAndRedelivery(stack, receiver);
});
