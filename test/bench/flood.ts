import { chat } from '../support/client.js';
import { times } from '../support/eventually.js';

export async function flood(caller, name: string, count: number) {
  let left = count;
  await Promise.all(
    times(32, async () => {
      while (left-- > 0) await caller.submit(chat(name));
    }),
  );
}
