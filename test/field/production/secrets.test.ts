import { expect, test } from '@jest/globals';
import { randomBytes } from 'node:crypto';
import { Webhook } from 'standardwebhooks';
import { eventually, times } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { useReceiver } from '../../support/servers/receiver.js';
import { useStack } from '../../support/use-stack.js';
import { keepSubmitting } from './serving.js';

const [FIRST, SECOND] = times(2, () => randomBytes(32).toString('hex'));

describeNeeding(['redis'], 'SLUICE_SECRET', () => {
  const stack = useStack('distributed', { env: { SLUICE_SECRET: FIRST } });
  const receiver = useReceiver();
  const secretLine = async () => /^.* Secret .*$/m.exec((await stack.command(['doctor'])).stdout)[0];

  test('a worker with another one fails no job or call, and is warned that it is weak and differs', async () => {
    await stack.admin.put('/upstreams/openrouter/key', { key: 'stored-key' });
    const stranger = await stack.addWorker([], { SLUICE_SECRET: 'x' });
    const [caller, calls] = [await stack.caller(), stack.watchCalls()];
    const jobs = await Promise.all(times(100, () => caller.run()));
    expect(jobs.map(({ status, attempts }) => [status, attempts.length])).toEqual(Array(100).fill(['succeeded', 1]));
    for (let count = 0; count < 20; count++) expect((await caller.complete()).status).toBe(200);
    expect(new Set(calls.map(({ headers }) => headers.authorization))).toEqual(new Set(['Bearer stored-key']));
    await eventually(() => expect(stranger.stderr).toMatch(/easy to guess[^]*no SLUICE_SECRET in common/));
    expect(stack.gateways[0].stderr).not.toContain('easy to guess');
    expect(await secretLine()).toMatch(/^warn .*Another SLUICE_SECRET is in use/);

    await stack.workers.shift().stop();
    const id = await caller.submit();
    await eventually(async () => expect((await caller.job(id)).waiting.reason).toBe('secret'));
    await stack.replace(stranger);
    expect((await caller.finished(id)).status).toBe('succeeded');
  });

  test('it is rotated under traffic, one process at a time, and the old one can then be dropped', async () => {
    const caller = await stack.caller();
    const { secret } = await caller.post('/webhooks', { url: receiver.url('/hook'), events: ['job.*'] });
    const traffic = keepSubmitting(caller);
    Object.assign(stack.env, { SLUICE_SECRET: SECOND, SLUICE_SECRET_PREVIOUS: FIRST });
    await stack.replace(stack.gateways[0]);
    // Stored halfway, by a process that has the new secret, for a worker that has not.
    const calls = stack.watchCalls();
    await stack.admin.put('/upstreams/openrouter/key', { key: 'later-key' });
    await eventually(() => expect(calls.at(-1).headers.authorization).toBe('Bearer later-key'));
    const worker = await stack.replace(stack.workers[0]);
    await eventually(() => expect(worker.stderr).toContain('No stored secret needs SLUICE_SECRET_PREVIOUS'));
    expect(await secretLine()).toMatch(/^ok .*opens every stored secret \(2\). SLUICE_SECRET_PREVIOUS can be removed/);

    delete stack.env.SLUICE_SECRET_PREVIOUS;
    for (const server of stack.servers) await stack.replace(server);
    await traffic.grows();
    await traffic.finish();
    const { id } = await caller.run();
    const { body, headers } = await eventually(() => {
      const delivery = receiver.at('/hook').find(({ event }) => event.data.id === id);
      expect(delivery).toBeDefined();
      return delivery;
    });
    expect(new Webhook(secret).verify(body, headers)).toMatchObject({ type: 'job.succeeded' });
    await stack.ledgerMatchesBill();

    stack.env.SLUICE_SECRET = FIRST;
    expect(await secretLine()).toMatch(/^FAIL .*Stored secrets \(2\) cannot be read/);
  });
});
