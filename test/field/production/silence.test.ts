import { beforeAll, expect, test } from '@jest/globals';
import pg from 'pg';
import { eventually } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { useStack } from '../../support/use-stack.js';
import { health, keepSubmitting, SERVE_AGAIN_MS, servesAgain, useRelays } from './serving.js';

describeNeeding(['redis'], 'Connections that stop answering', () => {
  const stack = useStack('distributed', { gateways: 0, workers: 0, env: { SLUICE_STUCK_SECONDS: '4' } });
  const relays = useRelays(stack);
  let caller;
  beforeAll(async () => {
    await relays.insert();
    await Promise.all([stack.addGateway(), stack.addWorker()]);
    caller = await stack.caller({ limitUsd: '10' });
  });

  async function survives(strike: () => unknown) {
    const traffic = keepSubmitting(caller);
    await traffic.grows();
    await strike();
    await servesAgain(stack, caller);
    await traffic.finish();
  }

  test('all those to Postgres are replaced, and the log says so', async () => {
    await survives(() => relays.postgres.silence());
    for (const { stderr } of stack.servers) expect(stderr).toMatch(/being replaced/);
  });

  test('one frozen connection does not stop a worker', () =>
    survives(async () => {
      const [{ port }] = await eventually(async () => {
        const rows = await stack.sql(
          "SELECT client_port AS port FROM pg_stat_activity WHERE query LIKE 'WITH booked%'",
        );
        expect(rows).not.toEqual([]);
        return rows;
      });
      relays.postgres.silence(port);
      await eventually(async () =>
        expect(await stack.sql('SELECT FROM pg_stat_activity WHERE client_port = $1', [port])).toEqual([]),
      );
    }));

  test('all those to Redis are replaced', () => survives(() => relays.redis.silence()));

  test('while new connections are silent too, callers get 503, and processes are alive but not ready', async () => {
    for (const relay of [relays.postgres, relays.redis]) {
      relay.isBlackHole = true;
      relay.silence();
    }
    expect((await caller.complete(undefined, { signal: AbortSignal.timeout(SERVE_AGAIN_MS) })).status).toBe(503);
    for (const server of stack.servers) {
      await eventually(async () =>
        expect(await health(server, '/readyz')).toMatchObject({ httpStatus: 503, postgres: false, queue: false }),
      );
      expect(await health(server, '/healthz')).toMatchObject({ httpStatus: 200 });
    }
    relays.postgres.isBlackHole = relays.redis.isBlackHole = false;
    await servesAgain(stack, caller);
  });

  test('a report and "ledger verify" are not cut short while Postgres works on them', async () => {
    const blocker = new pg.Client(stack.databaseUrl);
    await blocker.connect();
    await blocker.query('BEGIN; LOCK usage_days, ledger');
    const [report, verification] = [
      stack.admin.send('GET', '/usage?from=2026-01-01&to=2026-12-31'),
      stack.command(['ledger', 'verify']),
    ];
    const waiting =
      "SELECT FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND query_start < now() - interval '11 s'";
    await eventually(async () => expect((await stack.sql(waiting)).length).toBeGreaterThanOrEqual(2));
    for (const server of stack.servers) expect(await health(server, '/healthz')).toMatchObject({ httpStatus: 200 });
    await blocker.end();
    expect([(await report).status, (await verification).status]).toEqual([200, 0]);
  });

  test('with the queue in Postgres too, its connections are replaced as well', async () => {
    await Promise.all(stack.servers.map((server) => server.stop()));
    const alone = stack.spawn(['start'], { REDIS_URL: '' });
    stack.gateways = [Object.assign(alone, { url: await alone.printed(/listening on (\S+)\n/) })];
    await survives(() => relays.postgres.silence());
  });
});
