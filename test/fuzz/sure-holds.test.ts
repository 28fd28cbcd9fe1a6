import { expect, test } from '@jest/globals';
import { admit, Ledger, Standings } from '@sluice/budgets';
import { loadSettings } from '@sluice/config';
import { PERIODS } from '@sluice/contracts';
import { type Database, unlessPresumedWrongly } from '@sluice/database';
import fc from 'fast-check';
import { useDatabase } from '../support/use-database.js';

/** A Tuesday, in a week that began in the month before. */
const NOW = new Date('2027-06-01T12:00:00Z');
const DAYS = ['2027-06-01', '2027-05-31', '2027-05-30', '2027-06-02'];
const PAYERS = [
  { department: 'd', user: 'a', keyId: 'key-a' },
  { department: 'd', user: 'a', keyId: 'key-a', groupId: 'batch_1', tags: '{"project":"x"}' },
  { department: 'd', user: 'b', keyId: 'key-b', tags: '{"project":"y"}' },
];
const ACCOUNTS = [
  'organization/default',
  'department/d',
  'user/a',
  'key/key-b',
  'batch/batch_1',
  'tag/d:project=x',
  'tag/d:project=y',
];

const budgets = fc.uniqueArray(
  fc.record({
    account: fc.constantFrom(...ACCOUNTS, 'tag/d:project=*', 'tag/d:project=*'),
    period: fc.constantFrom(...PERIODS),
    limit_nanos: fc.nat(30),
    enforcement: fc.constantFrom('hard', 'hard', 'alert'),
    increases: fc
      .array(
        fc.record({
          nanos: fc.nat(10).map(String),
          until: fc.constantFrom('2027-06-01T12:00:00Z', '2027-06-01T12:00:01Z'),
        }),
        { maxLength: 2 },
      )
      .map((list) => (list.length === 0 ? null : JSON.stringify(list))),
  }),
  { maxLength: 6, selector: ({ account, period }) => account + period },
);
const balances = fc.uniqueArray(
  fc.record({
    account: fc.constantFrom(...ACCOUNTS),
    day: fc.constantFrom(...DAYS),
    spent_nanos: fc.integer({ min: -3, max: 12 }),
    held_nanos: fc.nat(6),
  }),
  { maxLength: 20, size: 'max', selector: ({ account, day }) => account + day },
);
const bids = fc.array(fc.record({ caller: fc.constantFrom(...PAYERS), amountNanos: fc.bigInt(0n, 10n) }), {
  minLength: 1,
  maxLength: 4,
});

let database: Database;
useDatabase((ready) => (database = ready));

async function fill(table: string, rows: { account: string }[]) {
  const defaults = { inherited: false, updated_at: NOW };
  const whole = rows.map((row) => ({
    ...row,
    ...defaults,
    scope: row.account.split('/')[0],
    subject: row.account.split('/')[1],
  }));
  await database.report(`DELETE FROM ${table}`);
  await database.report(`INSERT INTO ${table} SELECT * FROM json_populate_recordset(NULL::${table}, $1)`, [
    JSON.stringify(whole),
  ]);
}

const readBalances = () => database.report('SELECT * FROM balances ORDER BY scope, subject, day');

test('holds are taken in one round trip exactly when admit() would grant them all, and then come to the same balances', async () => {
  const clock = { now: () => NOW };
  const standings = new Standings(loadSettings({}), clock);
  const ledger = new Ledger(standings, clock);
  const seen = { granted: 0, doubted: 0 };
  const property = fc.asyncProperty(budgets, balances, bids, async (limits, days, asked) => {
    await Promise.all([fill('budgets', limits), fill('balances', days)]);
    const before = await readBalances();
    const isTaken = await unlessPresumedWrongly(
      database.transaction((transaction) => (ledger.holdAll(transaction, asked, standings.today()), true)),
    );
    const after = await readBalances();

    await fill('balances', days);
    const admissions = await database.transaction(async (transaction) => {
      const locked = await ledger.lock(transaction, PAYERS);
      ledger.hold(transaction, locked, asked);
      return admit(asked, locked.standings);
    });
    expect(isTaken ?? false).toBe(admissions.every(({ granted }) => granted));
    expect(after).toEqual(isTaken ? await readBalances() : before);
    seen[isTaken ? 'granted' : 'doubted']++;
  });
  await fc.assert(property, { seed: 3, numRuns: 600 });
  expect(Math.min(seen.granted, seen.doubted)).toBeGreaterThan(100);
});
