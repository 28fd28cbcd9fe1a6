import { expect } from '@jest/globals';
import { DataFolder, EmbeddedPostgres } from '@sluice/database/embedded';
import { Caller, chat, Client } from '../support/client.js';
import { anonymous } from '../support/people.js';
import { Stack } from '../support/stack.js';
import { type Contents, finishOutstanding } from './contents.js';

const started = [];

/** Notes a server for `stopKept`. */
export const keep = <Thing>(thing: Thing) => (started.unshift(thing), thing);

export async function stopKept() {
  for (const thing of started.splice(0)) await thing.stop();
}

/** A fresh Postgres, with no Sluice on it yet. */
export async function emptyStack(env = {}) {
  const stack = keep(new Stack('embedded'));
  stack.postgres = await EmbeddedPostgres.start(new DataFolder(stack.folder));
  return stack.start({ workers: 0, env: { DATABASE_URL: stack.postgres.url, SLUICE_LEASE_SECONDS: '2', ...env } });
}

export async function expectWhole(stack: Stack, contents: Contents) {
  const calls = stack.watchCalls();
  await stack.addWorker();
  expect(await finishOutstanding(stack, contents)).toEqual({
    jobs: Array(3).fill('succeeded'),
    lines: { total: 6, completed: 6, failed: 0 },
  });
  // No finished line is sent again, and the stored upstream key still opens.
  expect(calls.map(({ headers }) => headers.authorization)).toEqual(Array(5).fill('Bearer stored-upstream-key'));

  const caller = new Caller(() => stack.url, contents.owner);
  for (const [name, client] of Object.entries({ caller, admin: stack.admin })) {
    for (const [path, answer] of Object.entries(contents.answers[name]))
      expect({ [path]: await client.get(path) }).toMatchObject({ [path]: answer });
  }
  expect((await new Client(() => stack.url, contents.revokedKey, '/v1').send('GET', '/budget')).status).toBe(401);
  if (contents.signIn) await anonymous(stack).post('/sign-in-with-password', contents.signIn);
  expect((await caller.complete(chat('New', { model: 'kept' }))).status).toBe(200);
  expect([(await stack.books()).holds, (await stack.command(['ledger', 'verify'])).status]).toEqual([0, 0]);
}
