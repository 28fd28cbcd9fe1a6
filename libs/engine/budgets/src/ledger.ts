import { Injectable } from '@nestjs/common';
import { type Nanos, type Payer } from '@sluice/contracts';
import { RowSet, statement, type Transaction } from '@sluice/database';
import { Clock } from '@sluice/runtime';
import { type Account, accountsOf, type Admission, admit, type Bid, payerId, type Standing } from './admission.js';
import { addAwaited, type AwaitedChange } from './balances/awaited-charges.js';
import { EACH_ACCOUNT } from './each-account.js';
import { shareHoldLocks } from './holds/hold-locks.js';
import type { Calendar } from './periods.js';
import { distinctAccounts, SOURCES, sourcesOf, Standings } from './standings.js';
import { sumByAccount, takeSureHolds } from './holds/sure-holds.js';
import { reportedTags, type Tagged, tagSubjectsColumn } from './tags/tag-accounts.js';
import { ADD_SAVINGS, addToUsage, type Saving, SAVINGS } from './reports/usage-rows.js';

/** Money that is kept for one call, and the day and the accounts on which it counts. */
export interface Hold extends Omit<Payer, 'tags'> {
  holdNanos: Nanos;
  day: string;
  tagSubjects: string | null;
}

/** Budgets that a transaction has locked, and the day on which they were read. */
export interface LockedBudgets {
  standings: Standing[];
  day: string;
}

export interface LedgerEntry {
  jobId: string;
  attempt: number;
  hold: Hold;
  /** A charge releases the attempt's hold. The others are a difference, booked on the day of that charge. */
  kind: 'charge' | 'correction' | 'write_off';
  amountNanos: Nanos;
  unconfirmed: boolean;
  model: string;
  route: string | null;
  /** For comparing with the upstream's bill, which goes by days in UTC. */
  upstream: string;
  startDay: string;
  /** For reports. */
  failed: boolean;
  inputTokens: number;
  outputTokens: number;
  economySavedNanos?: Nanos;
  /** The job, if its tags apply. */
  tagged: Tagged | undefined;
}

/** Summed by payer first, since a group has few of them. Rows are taken in a fixed order, so two groups cannot deadlock. */
function addToBalances(source: string, spent: string, held: string): string {
  return `INSERT INTO balances AS b (scope, subject, day, spent_nanos, held_nanos)
    SELECT scope, subject, day, sum(spent), sum(held) FROM (
      SELECT day, department, user_slug, key_id, group_id, tag_subjects, sum(${spent})::bigint AS spent, sum(${held})::bigint AS held
      FROM ${source} GROUP BY 1, 2, 3, 4, 5, 6
    ) payer ${EACH_ACCOUNT}
    GROUP BY scope, subject, day ORDER BY scope, subject, day
    ON CONFLICT (scope, subject, day) DO UPDATE
    SET spent_nanos = b.spent_nanos + excluded.spent_nanos, held_nanos = b.held_nanos + excluded.held_nanos`;
}

const LOCK_BUDGETS = statement(
  'lock_budgets',
  `SELECT FROM (SELECT DISTINCT scope, subject FROM ${SOURCES.as('source')}) account JOIN budgets b USING (scope, subject)
   ORDER BY b.scope, b.subject, b.period FOR UPDATE OF b`,
);

const HOLDS = new RowSet<Bid>({
  amount_nanos: ['bigint', 'amountNanos'],
  department: ['text', ({ caller }) => caller.department],
  user_slug: ['text', ({ caller }) => caller.user],
  key_id: ['text', ({ caller }) => caller.keyId],
  group_id: ['text', ({ caller }) => caller.groupId],
  tag_subjects: ['text', ({ caller }) => tagSubjectsColumn(caller)],
});

const TAKE_HOLDS = statement(
  'take_holds',
  addToBalances(`(SELECT *, $day::date AS day FROM ${HOLDS.as('hold')}) taken`, '0', 'amount_nanos'),
);

const ENTRIES = new RowSet<LedgerEntry>({
  job_id: ['text', 'jobId'],
  attempt: ['int', 'attempt'],
  kind: ['text', 'kind'],
  amount_nanos: ['bigint', 'amountNanos'],
  unconfirmed: ['boolean', 'unconfirmed'],
  model: ['text', 'model'],
  route: ['text', 'route'],
  upstream: ['text', 'upstream'],
  start_day: ['date', 'startDay'],
  failed: ['boolean', 'failed'],
  input_tokens: ['int', 'inputTokens'],
  output_tokens: ['int', 'outputTokens'],
  economy_saved_nanos: ['bigint', ({ economySavedNanos = 0n }) => economySavedNanos],
  tags: ['json', ({ tagged }) => reportedTags(tagged)],
  hold_nanos: ['bigint', ({ kind, hold }) => (kind === 'charge' ? hold.holdNanos : 0n)],
  day: ['date', ({ hold }) => hold.day],
  department: ['text', ({ hold }) => hold.department],
  user_slug: ['text', ({ hold }) => hold.user],
  key_id: ['text', ({ hold }) => hold.keyId],
  group_id: ['text', ({ hold }) => hold.groupId],
  // A tag that has been erased since the charge is not brought back.
  tag_subjects: [
    'text',
    ({ kind, hold, tagged }) => (kind === 'charge' ? hold.tagSubjects : tagSubjectsColumn(tagged)),
  ],
});

const BOOK_ENTRIES = statement(
  'book_entries',
  `WITH booked AS (
     SELECT * FROM ${ENTRIES.as('entry')}
   ), summed AS (
     ${addToUsage(`(SELECT *, (kind = 'charge')::int AS calls, failed::int AS failures, amount_nanos AS cost_nanos,
       0 AS cache_hits, 0 AS saved_nanos FROM booked)`)}
   ), billed AS (
     INSERT INTO upstream_days AS d (upstream, day, spent_nanos, overnight_nanos)
     SELECT upstream, start_day, sum(amount_nanos),
       coalesce(sum(amount_nanos) FILTER (WHERE kind = 'charge' AND start_day < current_date), 0)
     FROM booked GROUP BY 1, 2 ORDER BY 1, 2
     ON CONFLICT (upstream, day) DO UPDATE
     SET spent_nanos = d.spent_nanos + excluded.spent_nanos, overnight_nanos = d.overnight_nanos + excluded.overnight_nanos
   ), elsewhere AS (
     INSERT INTO other_upstream_days AS d (day, department, upstream, cost_nanos)
     SELECT day, department, upstream, sum(amount_nanos) FROM booked WHERE upstream <> 'openrouter' GROUP BY 1, 2, 3 ORDER BY 1, 2, 3
     ON CONFLICT (day, department, upstream) DO UPDATE SET cost_nanos = d.cost_nanos + excluded.cost_nanos
   ), written AS (
     INSERT INTO ledger
       (job_id, attempt, kind, amount_nanos, unconfirmed, model, route, hold_nanos,
         day, department, user_slug, key_id, group_id)
     SELECT job_id, attempt, kind, amount_nanos, unconfirmed, model, route, hold_nanos,
       day, department, user_slug, key_id, group_id FROM booked
   )
   ${addToBalances('booked', 'amount_nanos', '-hold_nanos')}`,
);

/** Only a statement that starts after the locks are won sees what their last owner held. */
function lockBudgets(transaction: Transaction, accounts: Account[]): void {
  shareHoldLocks(transaction, accounts);
  transaction.send(LOCK_BUDGETS, SOURCES.values(sourcesOf(accounts)));
}

/** Moves money, always inside the transaction that changes the job. A transaction holds or books, once. */
@Injectable()
export class Ledger {
  constructor(
    private readonly standings: Standings,
    private readonly clock: Clock,
  ) {}

  async lock(transaction: Transaction, payers: Payer[]): Promise<LockedBudgets> {
    const calendar = this.standings.today();
    const accounts = distinctAccounts(
      [...new Map(payers.map((payer) => [payerId(payer), payer])).values()].flatMap(accountsOf),
    );
    lockBudgets(transaction, accounts);
    return { standings: await this.standings.hardOf(transaction, accounts, calendar), day: calendar.day };
  }

  /** Only for payers whose budgets have been locked. The caller keeps each hold that is granted, until it books its charge. */
  hold(transaction: Transaction, { standings, day }: LockedBudgets, requests: Bid[]): Admission[] {
    const admissions = admit(requests, standings);
    const granted = requests.filter((_, index) => admissions[index]?.granted);
    if (granted.length > 0) transaction.send(TAKE_HOLDS, { ...HOLDS.values(granted), day });
    return admissions;
  }

  /** `lock` and `hold` with no wait, presuming that all would be granted. */
  holdAll(transaction: Transaction, requests: Bid[], calendar: Calendar): void {
    const holds = sumByAccount(requests);
    lockBudgets(transaction, holds);
    takeSureHolds(transaction, holds, calendar, this.clock.now());
  }

  /** A hit moves no money, so it is only in the reports. */
  noteSavings(transaction: Transaction, savings: Saving[]): void {
    if (savings.length > 0)
      transaction.send(ADD_SAVINGS, { ...SAVINGS.values(savings), day: this.standings.today().day });
  }

  book(transaction: Transaction, entries: LedgerEntry[], awaited: AwaitedChange[] = []): void {
    if (entries.length > 0) transaction.send(BOOK_ENTRIES, ENTRIES.values(entries));
    addAwaited(transaction, awaited);
  }
}
