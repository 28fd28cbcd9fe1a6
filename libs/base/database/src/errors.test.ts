import { expect, test } from '@jest/globals';
import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { isDatabaseOutage } from './errors.js';

/** What Prisma's own adapter throws when a transaction cannot begin because of this. */
async function asThrownByAdapter(facts: object) {
  const pool = Object.assign(new pg.Pool(), {
    connect: () => Promise.reject(Object.assign(new Error('Failed'), facts)),
  });
  const adapter = await new PrismaPg(pool).connect();
  return adapter.startTransaction().catch((error: unknown) => error);
}

test.each(['ECONNRESET', 'ECONNREFUSED', 'ENOTFOUND', 'ETIMEDOUT'])(
  '%s is an outage through the adapter too',
  async (code) => {
    const error = await asThrownByAdapter({ code, syscall: 'read', errno: -1 });
    expect([(error as Error).name, isDatabaseOutage(error)]).toEqual(['DriverAdapterError', true]);
  },
);

test("a statement's own fault is none", async () => {
  expect(isDatabaseOutage(await asThrownByAdapter({ code: '23505', severity: 'ERROR' }))).toBe(false);
});
