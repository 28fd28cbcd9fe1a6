import { expect, test } from '@jest/globals';
import { Budgets, Ledger, mergeEarlierDays, Standings } from '@sluice/budgets';
import { loadSettings } from '@sluice/config';
import { PERIODS } from '@sluice/contracts';
import { type Database, statement } from '@sluice/database';
import { times } from '../../support/eventually.js';
import { useDatabase } from '../../support/use-database.js';

const ORGANIZATION = { scope: 'organization', subject: 'default' } as const;
const COUNT_PAGES = statement<{ pages: number }>(
  '',
  `SELECT sum(pg_stat_get_xact_blocks_fetched(oid))::int AS pages FROM pg_class WHERE relnamespace = 'public'::regnamespace`,
);

const clock = { now: () => new Date('2027-03-31T12:00:00Z') };
const standings = new Standings(loadSettings({}), clock);
const ledger = new Ledger(standings, clock);
const payerIn = (department: string) => ({ department, user: `${department}-user`, keyId: `${department}-key` });
let database: Database;
useDatabase((ready) => (database = ready));

/** What the locks and the reading of a claim's budgets touch, and what they find. */
function readFor(department: string) {
  return database.transaction(async (transaction) => {
    const [before] = await transaction.query(COUNT_PAGES);
    const locked = await ledger.lock(transaction, [payerIn(department)]);
    const [after] = await transaction.query(COUNT_PAGES);
    return { pages: after.pages - before.pages, standings: locked.standings };
  });
}

function charge(department: string, count: number, { isAwaited = false } = {}) {
  const hold = { ...payerIn(department), holdNanos: 0n, day: standings.today().day, tagSubjects: null };
  const call = { upstream: 'openrouter', startDay: hold.day, model: 'm', route: null, tagged: undefined };
  const entries = times(count, (at) => ({
    ...{ jobId: `${department}-${at}`, attempt: 1, hold, kind: 'charge' as const, amountNanos: 5n },
    ...{ ...call, unconfirmed: isAwaited, failed: false, inputTokens: 0, outputTokens: 0 },
  }));
  const awaited = isAwaited ? entries.map(() => ({ ...hold, chargedAt: null, nanos: 5n })) : [];
  return database.transaction(async (transaction) => ledger.book(transaction, entries, awaited));
}

test("4,000 unconfirmed charges of one tenant add next to nothing to another's claim, even under a budget that they share", async () => {
  const budgets = new Budgets(database, standings, clock);
  await budgets.put({ ...ORGANIZATION, period: 'month' }, { limit_usd: 1_000_000n });
  await budgets.put({ scope: 'department', subject: 'quiet', period: 'month' }, { limit_usd: 1_000_000n });
  await charge('quiet', 1, { isAwaited: true });
  await readFor('quiet');
  const before = await readFor('quiet');

  await charge('noisy', 4000, { isAwaited: true });
  await database.report(`INSERT INTO attempts (job_id, number, model, hold_nanos, cost_nanos, charge, started_at, finished_at, look_up_at)
    SELECT job_id, 1, 'm', 5, 5, 'unconfirmed', now(), now(), now() FROM ledger`);
  const after = await readFor('quiet');
  // The minute may have turned meanwhile, which gives the organisation a second row.
  expect(after.pages).toBeLessThanOrEqual(before.pages + 1);
  expect(after.standings).toMatchObject([
    { ...ORGANIZATION, spentNanos: 0n, heldNanos: 4001n * 5n },
    { subject: 'quiet', spentNanos: 0n, heldNanos: 5n },
  ]);

  await database.report("UPDATE awaited_charges SET minute = minute - interval '11 minutes'");
  expect((await readFor('quiet')).standings[1]).toMatchObject({ spentNanos: 5n, heldNanos: 0n });
});

test('three years of days come to five rows, and every period keeps its balance', async () => {
  const [budgets, account] = [new Budgets(database, standings, clock), { scope: 'user', subject: 'old-user' } as const];
  for (const period of PERIODS) await budgets.put({ ...account, period }, { limit_usd: 1_000_000n });
  await database.report(
    `INSERT INTO balances SELECT 'user', 'old-user', date '2027-03-31' - days, days + 1, days % 2 FROM generate_series(0, 1095) days
     UNION ALL SELECT 'batch', 'old-batch', date '2026-10-01' - days, 1, 0 FROM generate_series(0, 1) days`,
  );
  const before = await readFor('old');
  for (let last; (last = await mergeEarlierDays(database, standings.today().day, last)););

  expect(await database.report("SELECT day::text FROM balances WHERE subject = 'old-user' ORDER BY 1")).toEqual(
    ['02-28', '03-28', '03-29', '03-30', '03-31'].map((day) => ({ day: `2027-${day}` })),
  );
  expect(await database.report("SELECT FROM balances WHERE subject = 'old-batch'")).toHaveLength(2);
  expect((await readFor('old')).standings).toEqual(before.standings);
});
