import type { Database } from '@sluice/database';
import type { SecretBox } from './secret-box.js';

const PAGE_ROWS = 2000;

/** Every column that holds what a `SecretBox` has sealed. */
const SEALED_COLUMNS = [
  { table: 'upstream_keys', column: 'secret', inUse: 'true' },
  { table: 'services', column: 'secret', inUse: 'true' },
  { table: 'services', column: 'header_values', inUse: 'true' },
  { table: 'mails', column: 'text', inUse: 'true' },
  { table: 'webhook_endpoints', column: 'secret', inUse: 'true' },
  { table: 'webhook_endpoints', column: 'credentials_key', inUse: 'true' },
  { table: 'webhook_endpoints', column: 'previous_secret', inUse: 'previous_until > now()' },
];

export type SecretCounts = Record<ReturnType<SecretBox['sealedUnder']>, number>;

/** Counts the stored secrets by what they are sealed under. With `reseal`, those under the previous secret are also moved. */
export async function surveySecrets(
  database: Database,
  box: SecretBox,
  { reseal = false } = {},
): Promise<SecretCounts> {
  const counts = { current: 0, previous: 0, unknown: 0 };
  for (const { table, column, inUse } of SEALED_COLUMNS) {
    for (let after: string | undefined = ''; after !== undefined;) {
      const rows: { stored: string }[] = await database.report(
        `SELECT ${column} AS stored FROM ${table} WHERE ${column} > $1 AND ${inUse} ORDER BY 1 LIMIT ${PAGE_ROWS}`,
        [after],
      );
      const stale: string[] = [];
      for (const { stored } of rows) {
        const secret = box.sealedUnder(stored);
        counts[secret]++;
        if (secret === 'previous') stale.push(stored);
      }
      // Matched by its old value, so that a secret which has been replaced meanwhile is left alone.
      if (reseal && stale.length > 0) {
        await database.report(
          `UPDATE ${table} SET ${column} = fresh FROM unnest($1::text[], $2::text[]) AS pair(stale, fresh) WHERE ${column} = stale`,
          [stale, stale.map((stored) => box.seal(box.open(stored)))],
        );
      }
      after = rows[PAGE_ROWS - 1]?.stored;
    }
  }
  return counts;
}
