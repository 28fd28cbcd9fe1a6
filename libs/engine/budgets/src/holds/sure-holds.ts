import type { Nanos } from '@sluice/contracts';
import { presumeSql, RowSet, statement, type Transaction } from '@sluice/database';
import { type Account, accountId, accountsOf, type Bid, payerId } from '../admission.js';
import type { Calendar } from '../periods.js';
import { SPANS, spansOf } from '../standings.js';
import { eachValueOf } from '../tags/tag-accounts.js';
import { INCREASED_SQL } from '../increases/increase.js';

export type AccountHold = Account & { nanos: Nanos };

const HOLDS = new RowSet<AccountHold>({
  scope: ['text', 'scope'],
  subject: ['text', 'subject'],
  each_value: ['text', ({ scope, subject }) => (scope === 'tag' ? eachValueOf(subject) : null)],
  nanos: ['bigint', 'nanos'],
});

/** An unconfirmed charge counts the same here whether it is spent or held, so none has to be read. */
const HAS_NO_ROOM = `SELECT FROM ${HOLDS.as('hold')} CROSS JOIN LATERAL (
    SELECT subject, period, limit_nanos + ${INCREASED_SQL} AS limit_nanos
    FROM budgets WHERE scope = hold.scope AND subject = ANY(ARRAY[hold.subject, each_value]) AND enforcement = 'hard' OFFSET 0
  ) b JOIN ${SPANS.as('span')} USING (period)
  WHERE (b.subject = hold.subject OR NOT EXISTS (SELECT FROM budgets WHERE scope = hold.scope AND subject = hold.subject AND period = b.period OFFSET 0))
    AND (limit_nanos = 0 OR limit_nanos - nanos < (
      SELECT greatest(sum(spent_nanos), 0) + coalesce(sum(held_nanos), 0) FROM balances
      WHERE scope = hold.scope AND subject = hold.subject AND day BETWEEN first_day AND last_day
    ))`;

const TAKE = statement(
  'take_sure_holds',
  `INSERT INTO balances AS b (scope, subject, day, spent_nanos, held_nanos)
   SELECT scope, subject, $day, 0, nanos FROM ${HOLDS.as('hold')} WHERE ${presumeSql(`NOT EXISTS (${HAS_NO_ROOM})`)}
   ORDER BY scope, subject ON CONFLICT (scope, subject, day) DO UPDATE SET held_nanos = b.held_nanos + excluded.held_nanos`,
);

export function sumByAccount(bids: Bid[]): AccountHold[] {
  const sums = new Map<string, AccountHold>();
  for (const own of Map.groupBy(bids, ({ caller }) => payerId(caller)).values()) {
    const nanos = own.reduce((total, { amountNanos }) => total + amountNanos, 0n);
    for (const account of own[0] ? accountsOf(own[0].caller) : []) {
      const id = accountId(account);
      sums.set(id, { ...account, nanos: nanos + (sums.get(id)?.nanos ?? 0n) });
    }
  }
  return [...sums.values()];
}

/** Presumes that all fit their locked budgets together. Then `admit` would have granted each, in any order. */
export function takeSureHolds(transaction: Transaction, holds: AccountHold[], calendar: Calendar, now: Date): void {
  transaction.send(TAKE, { ...HOLDS.values(holds), ...SPANS.values(spansOf(calendar)), day: calendar.day, now });
}
