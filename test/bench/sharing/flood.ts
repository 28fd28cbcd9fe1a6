import { times } from '../../support/eventually.js';

export async function flood(caller, body: unknown, count: number, rest = {}) {
  let left = count;
  await Promise.all(
    times(32, async () => {
      while (left-- > 0) await caller.submit(body, rest);
    }),
  );
}
