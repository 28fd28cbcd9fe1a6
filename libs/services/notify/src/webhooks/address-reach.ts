// Any of a user's keys can give a webhook an address, so that must not be a way to read what the key cannot.
import type { Reach } from '@sluice/contracts';
import type { Rows } from '@sluice/database';

type AddressReach = Pick<Rows.WebhookEndpoint, 'hasKeyReach' | 'reachDepartments' | 'reachKeyId'>;

/** What to store beside an address that was given with this reach. */
export function addressReachOf(reach: Reach): AddressReach {
  if (reach.of !== 'key') return { hasKeyReach: false, reachDepartments: [], reachKeyId: null };
  const reachKeyId = reach.isIssuedByManager ? reach.ownWork.keyId : null;
  // The first is that of the key's issue. The user's present one is looked up for each delivery.
  return { hasKeyReach: true, reachDepartments: reach.departments.slice(0, 1), reachKeyId };
}

/** SQL for whether the work of a delivery is beyond the reach of its address. */
export function isBeyondReachSql(delivery: string): string {
  return `EXISTS (SELECT FROM webhook_endpoints w WHERE id = ${delivery}.endpoint_id AND has_key_reach AND NOT EXISTS (
    SELECT FROM events e WHERE id = ${delivery}.event_id AND user_slug || '' = w.user_slug AND (
      (department = ANY(reach_departments) AND (reach_key_id IS NULL OR (SELECT managers_read_content FROM departments WHERE slug = e.department)))
      OR (department = (SELECT department FROM users WHERE slug = w.user_slug) AND coalesce(key_id = reach_key_id, reach_key_id IS NULL))
    ) OFFSET 0
  ) OFFSET 0)`;
}
