import { expect, test } from '@jest/globals';
import { Webhook } from 'standardwebhooks';
import { batchFile, chat, nanos, usd } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { useReceiver } from '../../support/servers/receiver.js';
import { useStack } from '../../support/use-stack.js';

describeNeeding(['redis'], 'Webhooks', () => {
  const stack = useStack('distributed', { workers: 2 });
  const receiver = useReceiver();
  const register = (client, path, events = ['*'], rest = {}) =>
    client.post('/webhooks', { url: receiver.url(path), events, ...rest });
  const verify = ({ body, headers }, secret) => new Webhook(secret).verify(body, headers);
  const deliveriesOf = async (caller) => (await caller.get('/webhooks/deliveries')).data;
  const settled = (caller, status) =>
    eventually(async () => {
      const [delivery] = await deliveriesOf(caller);
      expect(delivery.status).toBe(status);
      return delivery;
    });

  test("both libraries verify an event; a batch's lines and other users' jobs send none", async () => {
    const caller = await stack.caller();
    const { secret } = await register(caller, '/all');
    await (await stack.caller({ department: caller.department })).run();
    const id = await caller.startBatch(batchFile(5));
    const [request] = await receiver.gets('/all');
    const event = {
      id: request.headers['webhook-id'],
      object: 'event',
      type: 'batch.completed',
      created_at: expect.any(Number),
      data: { id },
    };
    expect(await caller.openai.webhooks.unwrap(request.body, request.headers, secret)).toEqual(event);
    expect(verify(request, secret)).toEqual(event);
    expect((await caller.get(`/batches/${id}`)).output_file_id).toMatch(/^file-/);
    expect(await deliveriesOf(caller)).toHaveLength(1);
    expect(JSON.stringify(await stack.sql('SELECT * FROM webhook_endpoints'))).not.toContain(
      secret.slice('whsec_'.length),
    );
  });

  test('an endpoint hears only the events that it asked for', async () => {
    const caller = await stack.caller();
    await register(caller, '/some', ['job.cancelled', 'batch.failed']);
    await caller.run();
    await caller.post(`/jobs/${await caller.submit(chat(), { run_at: Date.now() / 1000 + 60 })}/cancel`);
    await caller.batchEnded(await caller.startBatch('nonsense'));
    expect((await deliveriesOf(caller)).map((delivery) => delivery.event_type)).toEqual([
      'batch.failed',
      'job.cancelled',
    ]);
  });

  test("a job's or batch's own URL is signed with a secret that its owner can read", async () => {
    const caller = await stack.caller();
    await caller.run(chat(), { webhook_url: receiver.url('/own') });
    await caller.startBatch(batchFile(1), { webhook_url: receiver.url('/own') });
    const { secret } = await caller.get('/webhooks/secret');
    expect((await receiver.gets('/own', 2)).map((request) => verify(request, secret).type).sort()).toEqual([
      'batch.completed',
      'job.succeeded',
    ]);
    expect((await (await stack.caller()).get('/webhooks/secret')).secret).not.toBe(secret);
  });

  test('failures and redirects are retried under one id, logged, and can be sent again by their owner', async () => {
    const caller = await stack.caller();
    receiver.handlers['/flaky'] = (response, count) =>
      [
        () => response.writeHead(307, { location: receiver.url('/elsewhere') }).end(),
        () => response.destroy(),
        () => response.writeHead(429, { 'retry-after': '1' }).end(),
      ][count - 1]?.() ?? response.end();
    await caller.run(chat(), { webhook_url: receiver.url('/flaky') });
    const { id, tries } = await settled(caller, 'delivered');
    expect(tries.map((one) => one.status_code)).toEqual([307, null, 429, 200]);
    expect((await (await stack.caller()).send('POST', `/webhooks/deliveries/${id}/redeliver`)).status).toBe(404);
    await caller.post(`/webhooks/deliveries/${id}/redeliver`);

    const requests = await receiver.gets('/flaky', 5);
    expect(new Set(requests.map(({ headers, body }) => headers['webhook-id'] + body)).size).toBe(1);
    expect(requests[3].atMs - requests[2].atMs).toBeGreaterThanOrEqual(1000);
    expect(receiver.at('/elsewhere')).toEqual([]);
  });

  test('a delivery is given up after three days, and a 410 disables its endpoint', async () => {
    const caller = await stack.caller();
    let status = 500;
    receiver.handlers['/gone'] = (response) => response.writeHead(status).end();
    const webhook = await register(caller, '/gone');
    const { id } = await caller.post(`/webhooks/${webhook.id}/test`);
    await stack.sql("UPDATE webhook_deliveries SET queued_at = now() - interval '73 hours' WHERE id = $1", [id]);
    await settled(caller, 'failed');

    status = 410;
    await caller.run();
    await settled(caller, 'failed');
    await caller.run();
    expect([(await caller.get(`/webhooks/${webhook.id}`)).disabled, (await deliveriesOf(caller)).length]).toEqual([
      true,
      2,
    ]);
    status = 200;
    await caller.post(`/webhooks/${webhook.id}/enable`);
    await caller.run();
    await settled(caller, 'delivered');
  });

  test('after a rotation both secrets verify, until the overlap is over', async () => {
    const caller = await stack.caller();
    const { id, secret: first } = await register(caller, '/rotated');
    const { secret: second } = await caller.post(`/webhooks/${id}/rotate`);
    await caller.post(`/webhooks/${id}/test`);
    const [during] = await receiver.gets('/rotated');
    expect([first, second].map((secret) => verify(during, secret).type)).toEqual(['webhook.test', 'webhook.test']);

    const { secret: third } = await caller.post(`/webhooks/${id}/rotate`, { overlap_seconds: 0 });
    await caller.post(`/webhooks/${id}/test`);
    const [, after] = await receiver.gets('/rotated', 2);
    expect(verify(after, third).type).toBe('webhook.test');
    expect(() => verify(after, second)).toThrow();
  });

  test('a receiver that never answers delays no other', async () => {
    const [slow, other] = [await stack.caller(), await stack.caller()];
    receiver.handlers['/slow'] = () => undefined;
    const { id } = await register(slow, '/slow');
    await Promise.all(times(300, () => slow.post(`/webhooks/${id}/test`)));
    await other.run(chat(), { webhook_url: receiver.url('/quick') });
    await receiver.gets('/quick');
    expect(receiver.at('/slow').length).toBeLessThanOrEqual(32);
    await slow.ok('DELETE', `/webhooks/${id}`);
  });

  test('budget events fire once each, for those whom the budget binds and for admins, also in Slack form', async () => {
    const probe = await (await stack.caller()).run(chat('Hi', { max_tokens: 11 }));
    const caller = await stack.caller({ limitUsd: usd(10 * nanos(probe.attempts[0].hold_usd)) });
    const stranger = await stack.caller();
    await Promise.all([register(caller, '/budget', ['budget.*']), register(stranger, '/stranger', ['budget.*'])]);
    await stack.admin.put(`/budgets/user/${caller.user}/day`, { limit_usd: '0.01', alert_percents: [10] });
    const slack = await register(stack.admin, '/slack', ['budget.exhausted'], { format: 'slack' });
    await Promise.all(times(250, () => caller.complete(chat('Hi', { max_tokens: 11 }))));

    const events = (await receiver.gets('/budget', 4)).map(
      ({ event }) => `${event.data.scope} ${event.data.percent} ${event.type}`,
    );
    expect(events.sort()).toEqual([
      'department 100 budget.exhausted',
      'department 50 budget.threshold_reached',
      'department 80 budget.threshold_reached',
      'user 10 budget.threshold_reached',
    ]);
    expect((await receiver.gets('/slack'))[0].event).toEqual({
      text: expect.stringContaining(`"${caller.department}" is used up`),
    });
    expect([(await deliveriesOf(caller)).length, (await deliveriesOf(stranger)).length]).toEqual([4, 0]);
    await stack.admin.ok('DELETE', `/webhooks/${slack.id}`);
  });

  test.each(['as this release notes it', 'as 0.2.0 noted it'])(
    'a budget that is used up, raised and used up again alerts again, with the first alert %s',
    async (noted) => {
      const body = chat('Hi', { max_tokens: 11 });
      const holdNanos = nanos((await (await stack.caller()).run(body)).attempts[0].hold_usd);
      const caller = await stack.caller();
      const path = `/raised-${caller.user}`;
      await register(caller, path, ['budget.*']);
      const useUp = async (holds, events) => {
        const limit = { limit_usd: usd(holds * holdNanos), alert_percents: [50, 100] };
        await stack.admin.put(`/budgets/user/${caller.user}/total`, limit);
        while ((await caller.complete(body)).status === 200);
        return (await receiver.gets(path, events)).map(({ event: { data } }) => [
          nanos(data.limit_usd) / holdNanos,
          data.percent,
        ]);
      };
      await useUp(3, 2);
      if (noted.includes('0.2.0')) {
        await stack.sql('UPDATE budget_alerts SET mark_nanos = NULL WHERE budget_id LIKE $1', [`%/${caller.user}/%`]);
        // A process that has not sent them fills the marks in, and sends nothing.
        await stack.stopWorkers();
        await stack.addWorker();
        await caller.complete(body);
        await eventually(async () =>
          expect(await stack.sql('SELECT FROM budget_alerts WHERE mark_nanos IS NULL')).toEqual([]),
        );
      }
      // Half of the second limit had been spent already, but not half of the third.
      await useUp(4, 3);
      expect((await useUp(9, 5)).sort().join(' ')).toBe('3,100 3,50 4,100 9,100 9,50');
      expect(await deliveriesOf(caller)).toHaveLength(5);
    },
  );

  test('a literal address that is not allowed is refused at registration', async () => {
    const { status, body } = await (
      await stack.caller()
    ).send('POST', '/webhooks', { url: 'http://127.0.0.2/', events: ['batch.expired'] });
    expect([status, body.error.code]).toEqual([400, 'address_not_allowed']);
  });
});
