import { type AnyBudgetAddress, keyLabel } from '@sluice/contracts';
import { type Queryable, statement } from '@sluice/database';
import { budgetName } from './admission.js';

const FIND_KEYS = statement<{ id: string; name: string | null; hint: string }>(
  'find_key_names',
  'SELECT id, name, hint FROM api_keys WHERE id = ANY($ids)',
);

/** Gives the name by which people know each of these budgets. A key's goes by the key's name, not its id. */
export async function budgetNamer(
  source: Queryable,
  budgets: AnyBudgetAddress[],
): Promise<(budget: AnyBudgetAddress) => string> {
  const ids = budgets.filter(({ scope }) => scope === 'key').map(({ subject }) => subject);
  const keys = new Map(
    ids.length === 0 ? [] : (await source.query(FIND_KEYS, { ids })).map((key) => [key.id, keyLabel(key)]),
  );
  return (budget) => budgetName({ ...budget, subject: keys.get(budget.subject) ?? budget.subject });
}
