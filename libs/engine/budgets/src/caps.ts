// A cap is the budget of one batch or run.
import { type AnyBudgetAddress, budgetId, type Nanos } from '@sluice/contracts';
import { statement, type Transaction } from '@sluice/database';

const ADD_CAP = statement(
  'add_cap',
  `INSERT INTO budgets (scope, subject, period, limit_nanos) VALUES ('batch', $groupId, 'total', $capNanos)`,
);

const REMOVE_CAP = statement(
  'remove_cap',
  `WITH alerts AS (DELETE FROM budget_alerts WHERE budget_id = $budgetId) DELETE FROM budgets WHERE scope = 'batch' AND subject = $groupId`,
);

export function capOf(groupId: string): AnyBudgetAddress {
  return { scope: 'batch', subject: groupId, period: 'total' };
}

/** For a new group, which can have no hold yet. */
export function addCap(transaction: Transaction, groupId: string, capNanos: Nanos): void {
  transaction.send(ADD_CAP, { groupId, capNanos });
}

/** For a group that no longer exists. What it spent stays in the ledger. */
export function removeCap(transaction: Transaction, groupId: string): void {
  transaction.send(REMOVE_CAP, { groupId, budgetId: budgetId(capOf(groupId)) });
}
