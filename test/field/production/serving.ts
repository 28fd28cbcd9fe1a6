import { afterAll, expect } from '@jest/globals';
import { type Caller, chat } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { Relay } from '../../support/servers/relay.js';
import type { Server, Stack } from '../../support/stack.js';

export const SERVE_AGAIN_MS = 30_000;

export async function health(server: Server, path: '/readyz' | '/healthz') {
  const response = await fetch(server.url + path);
  return { httpStatus: response.status, ...(await response.json()) };
}

export function servesAgain(stack: Stack, caller: Caller) {
  return eventually(async () => {
    const { text } = await caller.complete(chat('Probe', { stream: true }), { signal: AbortSignal.timeout(3000) });
    expect(text).toContain('[DONE]');
    for (const server of stack.servers) expect(await health(server, '/readyz')).toMatchObject({ status: 'ready' });
  }, SERVE_AGAIN_MS);
}

/** Submits jobs until it is told to finish. Then each that was acknowledged must succeed. */
export function keepSubmitting(caller: Caller) {
  const ids: string[] = [];
  let isOver = false;
  const loops = times(2, async () => {
    while (!isOver) {
      const id = await eventually(() => caller.submit(), 60_000);
      ids.push(id);
      await caller.send('GET', `/jobs/${id}?wait=0.2`).catch(() => undefined);
    }
  });
  const grows = (by = 10, least = ids.length + by) => eventually(() => expect(ids.length).toBeGreaterThan(least));
  const finish = async () => {
    isOver = true;
    await Promise.all(loops);
    for (const id of ids) expect(await caller.finished(id)).toMatchObject({ status: 'succeeded' });
  };
  return { grows, finish };
}

/** Relays for a stack that has no process yet. Those that it starts afterwards go through them. */
export function useRelays(stack: Stack) {
  const relays = { postgres: new Relay(), redis: new Relay() };
  afterAll(() => Object.values(relays).forEach((relay) => relay.stop()));
  const insert = async () => {
    stack.env.DATABASE_URL = (await relays.postgres.start(stack.postgres.url)).url;
    stack.env.REDIS_URL = (await relays.redis.start(stack.redis.url)).url;
  };
  return { ...relays, insert };
}
