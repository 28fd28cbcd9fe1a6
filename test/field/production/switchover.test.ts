import { beforeAll, expect, test } from '@jest/globals';
import { eventually } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { switchPostgresOver, switchRedisOver } from '../../support/servers/switchovers.js';
import { useStack } from '../../support/use-stack.js';
import { health, keepSubmitting, servesAgain, useRelays } from './serving.js';

describeNeeding(['redis'], 'A server that takes no writes, and keeps its connections', () => {
  const stack = useStack('distributed', { gateways: 0, workers: 0 });
  const relays = useRelays(stack);
  let caller;
  beforeAll(async () => {
    await relays.insert();
    await Promise.all([stack.addGateway(), stack.addWorker()]);
    caller = await stack.caller({ limitUsd: '10' });
  });

  test.each([
    ['Postgres', () => switchPostgresOver(stack, relays.postgres)],
    ['Redis', () => switchRedisOver(stack, relays.redis)],
  ])(
    'after a switchover of %s, work goes on at the new server, and no job or charge is lost',
    async (_name, switchOver) => {
      const traffic = keepSubmitting(caller);
      await traffic.grows();
      const { retire } = await switchOver();
      try {
        await servesAgain(stack, caller);
        await traffic.grows();
        await traffic.finish();
        await stack.ledgerMatchesBill();
      } finally {
        await retire();
      }
    },
  );

  test('while Postgres only reads, nothing is ready, and callers get 503', async () => {
    const setReadOnly = async (value) => {
      await stack.sql(`ALTER SYSTEM SET default_transaction_read_only = ${value}`);
      await stack.sql('SELECT pg_reload_conf()');
    };
    await setReadOnly('on');
    for (const server of stack.servers)
      await eventually(async () => expect(await health(server, '/readyz')).toMatchObject({ httpStatus: 503 }));
    expect((await caller.complete()).status).toBe(503);
    expect((await stack.admin.send('PUT', '/departments/new', {})).status).toBe(503);
    expect((await stack.command(['doctor'])).stdout).toMatch(/FAIL +Postgres writes +The server is read-only/);
    await setReadOnly('off');
    await servesAgain(stack, caller);
  });

  test('a gateway whose jobs find no room on the disk is not ready, although its own small write succeeds', async () => {
    await stack.sql(`CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full; END $$;
      CREATE TRIGGER no_room BEFORE INSERT ON jobs EXECUTE FUNCTION no_room()`);
    expect((await caller.complete()).status).toBe(503);
    expect(await health(stack.gateways[0], '/readyz')).toMatchObject({ httpStatus: 503 });
    await stack.sql('DROP TRIGGER no_room ON jobs');
    await servesAgain(stack, caller);
  });
});
