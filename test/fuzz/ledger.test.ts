import { expect, test } from '@jest/globals';
import { Budgets, Ledger, mergeEarlierDays, Standings, verifyLedger } from '@sluice/budgets';
import { loadSettings } from '@sluice/config';
import { formatUsd, PERIODS } from '@sluice/contracts';
import { type Database, statement } from '@sluice/database';
import fc from 'fast-check';
import { useDatabase } from '../support/use-database.js';

const MINUTE_MS = 60_000;
const PAYERS = ['a', 'b'].map((user) => ({ department: 'd', user, keyId: `key-${user}` }));
const ACCOUNTS = [
  ['organization', 'default'],
  ['department', 'd'],
  ['user', 'a'],
  ['user', 'b'],
  ['key', 'key-a'],
].map(([scope, subject]) => ({ scope, subject }));

/** Each shortly before the clocks change, and near the end of a week or a month. In Santiago the change is at midnight. */
const STARTS = [
  ['Europe/Berlin', '2027-03-27T22:00:00Z'],
  ['Europe/Berlin', '2027-10-30T21:00:00Z'],
  ['America/Santiago', '2027-04-04T02:00:00Z'],
  ['America/Santiago', '2027-09-05T03:00:00Z'],
  ['Australia/Lord_Howe', '2028-09-30T12:30:00Z'],
];

/** Keeps every amount in a list, and finds periods by comparing dates as Intl prints them. */
class Model {
  limits = new Map<string, number>();
  entries: {
    id: string;
    payer;
    atMs: number;
    nanos: number;
    state: 'held' | 'unconfirmed' | 'confirmed';
    holdNanos: number;
    day: string;
  }[] = [];
  private readonly format: Intl.DateTimeFormat;

  constructor(
    timeZone: string,
    public nowMs: number,
  ) {
    this.format = new Intl.DateTimeFormat('en-CA', { timeZone });
  }

  periodAt(period: string, atMs: number) {
    const day = this.format.format(atMs);
    // 1970 began on a Thursday.
    return { day, week: Math.floor((Date.parse(day) / 86_400_000 + 3) / 7), month: day.slice(0, 7), total: '' }[period];
  }

  budgets() {
    return Array.from(this.limits, ([id, limit]) => {
      const [scope, subject, period] = id.split('/');
      const covers = (payer) => scope === 'organization' || Object.values(payer).includes(subject);
      const own = this.entries.filter(
        ({ payer, atMs }) => covers(payer) && this.periodAt(period, atMs) === this.periodAt(period, this.nowMs),
      );
      const sum = (isHeld) =>
        own.reduce((total, { state, nanos }) => total + ((state === 'held') === isHeld ? nanos : 0), 0);
      return { id, period, covers, limit, spent: sum(false), held: sum(true) };
    });
  }

  verdict(payer, nanos: number) {
    const own = this.budgets().filter(({ covers }) => covers(payer));
    if (own.some(({ limit, spent }) => limit === 0 || spent + nanos > limit)) return 'limit';
    return own.some(({ limit, spent, held }) => spent + held + nanos > limit) ? 'holds' : 'granted';
  }
}

const hold = fc.record({
  kind: fc.constant('hold'),
  requests: fc.array(fc.tuple(fc.constantFrom(...PAYERS), fc.nat(40)), { minLength: 1, maxLength: 3 }),
});
const step = fc.oneof(
  { arbitrary: hold, weight: 2 },
  {
    arbitrary: fc.record({
      kind: fc.constantFrom('settle', 'settle', 'expire'),
      which: fc.nat(),
      percent: fc.nat(120),
    }),
    weight: 2,
  },
  fc.record({
    kind: fc.constant('limit'),
    account: fc.constantFrom(...ACCOUNTS),
    period: fc.constantFrom(...PERIODS),
    nanos: fc.option(fc.nat(150)),
  }),
  fc.record({ kind: fc.constant('wait'), minutes: fc.constantFrom(30, 59, 60, 61, 23 * 60, 24 * 60, 6 * 24 * 60) }),
);

const KEEP_HOLD = statement(
  '',
  `INSERT INTO open_attempts (job_id, number, upstream, model, lease_expires_at, hold_nanos, day, department, user_slug, key_id)
   VALUES ($id, 1, 'u', 'm', now(), $holdNanos, $day, $department, $user, $keyId)`,
);

let database: Database;
useDatabase((ready) => (database = ready));

test('the ledger agrees with a simple model under any order of hold, settlement, expiry, limit change and period turn', async () => {
  const verdicts = new Set();
  const property = fc.asyncProperty(
    fc.constantFrom(...STARTS),
    fc.array(step, { minLength: 20, maxLength: 40 }),
    async ([timeZone, start], steps) => {
      const tables = ['ledger', 'open_attempts', 'balances', 'budgets', 'usage_days', 'upstream_days'];
      await database.withoutTimeout((client) =>
        client.query(
          `SET LOCAL session_replication_role = replica; ${tables.map((name) => `DELETE FROM ${name};`).join(' ')}`,
        ),
      );
      const model = new Model(timeZone, Date.parse(start));
      const clock = { now: () => new Date(model.nowMs) };
      const standings = new Standings({ ...loadSettings({}), timeZone }, clock);
      const [ledger, budgets] = [new Ledger(standings, clock), new Budgets(database, standings, clock)];

      const actions = {
        async hold({ requests }) {
          const asked = requests.map(([caller, nanos], index) => ({
            jobId: `job-${model.entries.length}-${index}`,
            attempt: 1,
            caller,
            amountNanos: BigInt(nanos),
          }));
          const admissions = await database.transaction(async (transaction) =>
            ledger.hold(transaction, await ledger.lock(transaction, PAYERS), asked),
          );
          for (const [index, [payer, nanos]] of requests.entries()) {
            const verdict = model.verdict(payer, nanos);
            verdicts.add(verdict);
            expect(admissions[index]['obstacle'] ?? 'granted').toBe(verdict);
            if (verdict === 'granted')
              model.entries.push({
                id: asked[index].jobId,
                payer,
                atMs: model.nowMs,
                nanos,
                holdNanos: nanos,
                day: standings.today().day,
                state: 'held',
              });
          }
        },
        async settle({ kind, which, percent }) {
          const open = model.entries.filter(
            ({ state }) => state === 'held' || (kind === 'settle' && state === 'unconfirmed'),
          );
          const entry = open[which % open.length];
          if (!entry) return;
          const nanos = kind === 'expire' ? entry.holdNanos : Math.round((entry.holdNanos * percent) / 100);
          const isFirst = entry.state === 'held';
          const booking = {
            jobId: entry.id,
            attempt: 1,
            hold: { ...entry.payer, holdNanos: BigInt(entry.holdNanos), day: entry.day, tagSubjects: null },
            kind: isFirst ? 'charge' : 'correction',
            amountNanos: BigInt(isFirst ? nanos : nanos - entry.nanos),
            unconfirmed: kind === 'expire',
          } as const;
          const call = { upstream: 'u', startDay: '2027-01-01', model: 'm', route: null };
          const details = { ...call, failed: false, inputTokens: 0, outputTokens: 0, tagged: undefined };
          await database.transaction(async (transaction) => ledger.book(transaction, [{ ...booking, ...details }]));
          Object.assign(entry, { nanos, state: kind === 'expire' ? 'unconfirmed' : 'confirmed' });
        },
        expire: (given) => actions.settle(given),
        async limit({ account, period, nanos }) {
          const id = `${account.scope}/${account.subject}/${period}`;
          if (nanos !== null) {
            await budgets.put({ ...account, period }, { limit_usd: BigInt(nanos) });
            model.limits.set(id, nanos);
          } else if (model.limits.delete(id)) await budgets.remove({ ...account, period });
        },
        async wait({ minutes }) {
          model.nowMs += minutes * MINUTE_MS;
          await mergeEarlierDays(database, standings.today().day);
        },
      };
      for (const one of steps) {
        await actions[one.kind](one);
        const views = await budgets.viewsOf(ACCOUNTS as never);
        expect(views.map(({ id, spent_usd, held_usd }) => [id, spent_usd, held_usd]).sort()).toEqual(
          model
            .budgets()
            .map(({ id, spent, held }) => [id, formatUsd(BigInt(spent)), formatUsd(BigInt(held))])
            .sort(),
        );
        for (const { period, resets_at: at } of views.filter((view) => view.resets_at)) {
          const isCurrent = (atMs) => model.periodAt(period, atMs) === model.periodAt(period, model.nowMs);
          expect([isCurrent(Date.parse(at) - 1), isCurrent(Date.parse(at))]).toEqual([true, false]);
        }
      }
      for (const { id, payer, holdNanos, day } of model.entries.filter(({ state }) => state === 'held'))
        await database.query(KEEP_HOLD, { id, ...payer, holdNanos, day });
      // There are no jobs here, so only balances and reports have something to agree with.
      expect(
        (await verifyLedger(database, standings.today().day)).disagreements.filter(
          (sentence) => !sentence.startsWith('Attempt'),
        ),
      ).toEqual([]);
    },
  );
  await fc.assert(property, { seed: 8, numRuns: 60 });
  expect(verdicts).toEqual(new Set(['granted', 'holds', 'limit']));
});
