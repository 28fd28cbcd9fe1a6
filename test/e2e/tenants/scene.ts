import { expect } from '@jest/globals';
import { type Caller, chat, nanos } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import type { Stack } from '../../support/stack.js';

export const SLOTS = 32;

export const TENANTS_ENV = {
  SLUICE_CONCURRENCY: String(SLOTS),
  SLUICE_MAX_BUFFERED_MB: '4',
  SLUICE_MAX_ATTEMPTS: '3',
  SLUICE_MAX_RETRY_SECONDS: '3',
};

export const submitMany = (caller: Caller, count: number, body: unknown = chat(), rest = {}) =>
  Promise.all(times(count, () => caller.submit(body, rest)));

/** The distinct ends of these jobs: a status, and an error's code. */
export async function endsOf(caller: Caller, ids: string[]) {
  const jobs = await Promise.all(ids.map((id) => caller.finished(id)));
  return [...new Set(jobs.map(({ status, error }) => (error ? `${status} ${error.code}` : status)))];
}

export const atGate = (stack: Stack, kind: string, count: number) =>
  eventually(async () =>
    expect(await stack.sql("SELECT FROM all_jobs WHERE split_part(gate, '/', 1) = $1", [kind])).toHaveLength(count),
  );

export async function holdOf(stack: Stack, body: unknown) {
  return nanos((await (await stack.caller()).run(body)).attempts[0].hold_usd);
}

/** Calls whose text holds the word "stuck" stay open at the upstream. Returns the function that ends them, and their jobs. */
export function stickCalls(stack: Stack) {
  stack.simulator.faults.add({ kind: 'hang', match: 'stuck', times: Infinity });
  return async (caller: Caller, ids: string[]) => {
    await Promise.all(ids.map((id) => caller.post(`/jobs/${id}/cancel`)));
    await eventually(async () => {
      stack.simulator.server.closeAllConnections();
      expect((await stack.books()).holds).toBe(0);
    });
  };
}
