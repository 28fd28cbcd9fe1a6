import { statement, type Transaction } from '@sluice/database';
import { type Account, accountId } from '../admission.js';

// A claim locks the rows of its budgets, but cannot lock one that does not exist yet. So it also shares a lock on its
// organisation, its department and its batch, and whoever may add a budget takes the narrowest of those for itself.

const SHARE = statement(
  'share_hold_locks',
  `SELECT pg_advisory_xact_lock_shared(hashtext('holds'), hashtext(name)) FROM unnest($accountIds::text[]) AS name`,
);

const EXCLUDE = statement(
  'exclude_holds',
  `SELECT pg_advisory_xact_lock(hashtext('holds'), hashtext(CASE $scope::text
     WHEN 'user' THEN (SELECT 'department/' || department FROM users WHERE slug = $subject)
     WHEN 'key' THEN (SELECT 'department/' || department FROM api_keys k JOIN users u ON u.slug = k.user_slug WHERE k.id = $subject)
     WHEN 'tag' THEN 'department/' || split_part($subject, ':', 1)
     ELSE $scope || '/' || $subject END))`,
);

export function shareHoldLocks(transaction: Transaction, accounts: Account[]): void {
  const locked = accounts.filter(({ scope }) => scope !== 'user' && scope !== 'key' && scope !== 'tag');
  transaction.send(SHARE, { accountIds: locked.map(accountId).sort() });
}

/** Waits for the account's holds that are being decided, and keeps out new ones until the transaction ends. */
export function excludeHolds(transaction: Transaction, { scope, subject }: Account): void {
  transaction.send(EXCLUDE, { scope, subject });
}
