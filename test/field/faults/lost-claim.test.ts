import { expect, test } from '@jest/globals';
import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { chat, nanos } from '../../support/client.js';
import { describeNeeding } from '../../support/needs.js';
import { useStack } from '../../support/use-stack.js';

/** Longer than a worker goes on taking two round trips for its claims. */
const AWAY_MS = 11_000;

/** Loses the reply to the commit of the first claim that takes two round trips, and then stays away. */
async function startRelay(port: number) {
  const sockets = new Set<Socket>();
  const state = { awayUntilMs: 0 };
  const server = createServer({ noDelay: true }, (client) => {
    if (Date.now() < state.awayUntilMs) return void client.destroy();
    const postgres = connect({ host: '127.0.0.1', port, noDelay: true });
    for (const [one, other] of [
      [client, postgres],
      [postgres, client],
    ])
      sockets.add(one.on('error', () => undefined).on('close', () => other.destroy()));
    let isClaim = false;
    client.on('data', (request) => {
      isClaim ||= state.awayUntilMs === 0 && request.includes('take_holds');
      postgres.write(request);
    });
    postgres.on('data', (reply) => {
      if (!isClaim || !reply.includes('COMMIT\0')) return void client.write(reply);
      state.awayUntilMs = Date.now() + AWAY_MS;
      for (const socket of sockets) socket.destroy();
    });
  });
  await once(server.unref().listen(0, '127.0.0.1'), 'listening');
  return { state, port: (server.address() as AddressInfo).port };
}

describeNeeding(['redis'], 'A claim whose reply is lost', () => {
  const stack = useStack('distributed', { workers: 0 });

  test('keeps a call as small as it was made to fit its budget, however long Postgres is then away', async () => {
    const url = new URL(stack.databaseUrl);
    const relay = await startRelay(Number(url.port));
    url.port = String(relay.port);
    await stack.addWorker([], { DATABASE_URL: url.href });
    stack.simulator.settings.billsMost = true;
    const caller = await stack.caller({ limitUsd: '0.003' });
    const { status } = await caller.complete(chat('Hi', { max_tokens: undefined }));
    expect([status, relay.state.awayUntilMs > 0]).toEqual([200, true]);
    expect(stack.simulator.bill.totalNanos).toBeLessThanOrEqual(nanos('0.003'));
    await stack.ledgerMatchesBill();
  });
});
