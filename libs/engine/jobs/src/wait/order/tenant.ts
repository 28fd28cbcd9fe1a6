import type { Pool } from '@sluice/contracts';

/** Whose turn a job takes. */
export interface Tenant {
  pool: Pool;
  /** As stored with the job: `department/user/`, and for a batch's line the batch. */
  flow: string;
  department: string;
  /** The sharers that it belongs to, from the widest. Each name includes those before it. */
  sharers: readonly [pool: string, department: string, user: string, batch: string];
}

export function tenantOf(pool: Pool, flow: string): Tenant {
  const [department = '', user = ''] = flow.split('/');
  const inPool = `${pool}/${department}`;
  return { pool, flow, department, sharers: [pool, inPool, `${inPool}/${user}`, `${pool}/${flow}`] };
}
