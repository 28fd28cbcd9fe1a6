import { messageOf, tryParseJson, UsageError, type Withdrawal, withdrawalSchema } from '@sluice/contracts';
import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { AdminApi } from './admin-api.js';

const AT_ONCE = 20;

/** Log stores put text before a line, or wrap it in JSON of their own. */
async function withdrawalsIn(path: string): Promise<Withdrawal[]> {
  const found: Withdrawal[] = [];
  let number = 0;
  try {
    for await (const line of createInterface({ input: createReadStream(path) })) {
      number++;
      const json = /"withdrawal": ?(\{[^{}]*\}?)/.exec(line.replaceAll('\\"', '"'))?.[1];
      if (json === undefined) continue;
      const { data } = withdrawalSchema.safeParse(tryParseJson(json));
      if (!data) throw new Error(`The record in line ${number} is damaged`);
      found.push(data);
    }
  } catch (error) {
    throw new UsageError(`${path} cannot be read: ${messageOf(error)}.`);
  }
  return found;
}

/** Of a user's disabling, archiving and enabling, only the last counts. */
function latestOf(all: Withdrawal[]): Withdrawal[] {
  const subjectOf = (one: Withdrawal): string =>
    'user' in one && one.kind !== 'user_erased' ? one.user : JSON.stringify(one);
  const inOrder = all.toSorted((a, b) => a.at.localeCompare(b.at));
  return [...new Map(inOrder.map((one) => [subjectOf(one), one])).values()].filter(
    ({ kind }) => kind !== 'user_enabled',
  );
}

export async function afterRestore(paths: string[]): Promise<number> {
  const api = new AdminApi();
  const all = latestOf((await Promise.all(paths.map(withdrawalsIn))).flat());
  let count = 0;
  for (let at = 0; at < all.length; at += AT_ONCE)
    count += (
      await api.send<{ repeated: number }>('post', '/withdrawals', { withdrawals: all.slice(at, at + AT_ONCE) })
    ).repeated;
  console.log(
    `Revocations and erasures in the logs: ${all.length}. Undone by the restore, and now repeated: ${count}.`,
  );
  return 0;
}
