// A charge that awaits its look-up is most likely far too high, so for a while it counts as held and not as spent.
// Such charges are summed by account and minute, so a claim reads a few rows however many there are.
import type { Nanos, Payer } from '@sluice/contracts';
import { RowSet, statement, type Transaction } from '@sluice/database';
import { EACH_ACCOUNT } from '../each-account.js';

/** Ten minutes from the end of the minute of the charge. */
const IS_RECENT = `minute > now() - interval '11 minutes'`;

/** An amount that begins to await its look-up or, if it is negative, no longer does. */
export interface AwaitedChange extends Omit<Payer, 'tags'> {
  /** Of its hold. */
  day: string;
  tagSubjects: string | null;
  /** Null if it is being charged now. */
  chargedAt: Date | null;
  nanos: Nanos;
}

const CHANGES = new RowSet<AwaitedChange>({
  charged_at: ['timestamptz', 'chargedAt'],
  nanos: ['bigint', 'nanos'],
  day: ['date', 'day'],
  department: ['text', 'department'],
  user_slug: ['text', 'user'],
  key_id: ['text', 'keyId'],
  group_id: ['text', 'groupId'],
  tag_subjects: ['text', 'tagSubjects'],
});

const ADD = statement(
  'add_awaited_charges',
  `INSERT INTO awaited_charges AS a (scope, subject, minute, day, nanos)
   SELECT scope, subject, minute, day, sum(nanos) FROM (
     SELECT *, date_trunc('minute', coalesce(charged_at, now()::timestamptz(3))) AS minute FROM ${CHANGES.as('given')}
   ) change ${EACH_ACCOUNT}
   WHERE ${IS_RECENT} GROUP BY 1, 2, 3, 4 ORDER BY 1, 2, 3, 4
   ON CONFLICT (scope, subject, minute, day) DO UPDATE SET nanos = a.nanos + excluded.nanos`,
);

export const FORGET_OLD_AWAITED = statement(
  'forget_old_awaited_charges',
  `DELETE FROM awaited_charges WHERE ctid = ANY(ARRAY(SELECT ctid FROM awaited_charges WHERE NOT ${IS_RECENT} FOR UPDATE SKIP LOCKED))`,
);

/** SQL for each account's `day` and `nanos`. A sum is below zero only for a tag that was erased while its charge waited. */
export const AWAITED_SQL = `SELECT scope, subject, day, nanos FROM awaited_charges WHERE ${IS_RECENT} AND nanos > 0`;

export function addAwaited(transaction: Transaction, changes: AwaitedChange[]): void {
  if (changes.length > 0) transaction.send(ADD, CHANGES.values(changes));
}
