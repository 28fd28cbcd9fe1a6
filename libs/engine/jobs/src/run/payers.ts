import { type Caller, type Fault, fault } from '@sluice/contracts';
import { type Queryable, statement } from '@sluice/database';

interface KeyStanding {
  keyId: string;
  isRevoked: boolean;
  isDisabled: boolean;
  department: string;
}

const READ_KEYS = statement<KeyStanding>(
  'read_payers',
  `SELECT k.id AS "keyId", k.revoked_at IS NOT NULL AS "isRevoked", u.disabled AS "isDisabled", u.department
   FROM api_keys k CROSS JOIN LATERAL (SELECT * FROM users WHERE slug = k.user_slug OFFSET 0) u WHERE k.id = ANY($keyIds)`,
);

/** SQL for each `key_id` and `department` among these rows that `checkPayers` would refuse. */
export function refusedPayersSql(rows: string): string {
  return `SELECT * FROM (SELECT DISTINCT key_id, department FROM ${rows} OFFSET 0) payer WHERE department IS DISTINCT FROM (
    SELECT (SELECT department FROM users WHERE slug = k.user_slug AND NOT disabled) FROM api_keys k WHERE id = key_id AND revoked_at IS NULL
  )`;
}

/** Gives the reason why no more may be spent on a caller's work, if there is one. */
export type PayerCheck = (caller: Caller) => Fault | undefined;

/** The one check of who pays. A key that has only expired or been rotated still pays for what it had asked for. */
export async function checkPayers(source: Queryable, callers: Caller[]): Promise<PayerCheck> {
  const rows = await source.query(READ_KEYS, { keyIds: [...new Set(callers.map(({ keyId }) => keyId))] });
  const keys = new Map(rows.map((row) => [row.keyId, row]));
  return ({ keyId, user, department }) => {
    const key = keys.get(keyId);
    if (!key || key.isRevoked)
      return fault(403, 'key_revoked', 'The key that this work was sent with has been revoked.');
    if (key.isDisabled) return fault(403, 'user_disabled', `The user "${user}" has been disabled.`);
    if (key.department === department) return undefined;
    const message = `The user "${user}" has left the department "${department}", which was to pay. Send the work again.`;
    return fault(403, 'user_moved', message);
  };
}
