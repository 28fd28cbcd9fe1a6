import { RowSet, type Statement, statement, UNFLUSHED_SQL } from '@sluice/database';

export const PAGE_ROWS = 200;

export interface RowId {
  id: string;
  /** The second part of the key, in a table that has one. */
  number: number;
}

export interface DueRow extends RowId {
  /** Whose turn it takes, from the widest. */
  owners: string[];
  /** Above 0 for one that is not due just yet. */
  inMs: number;
}

/** A worker's right to take one step of a row. */
export interface Lease extends RowId {
  /** Rises with each taking. A step writes only where it is unchanged, which shuts out the worker before. */
  fence: number;
  /** The steps in a row that have failed or been lost with their worker, and this one. */
  tries: number;
  ageMs: number;
}

export interface Release extends RowId {
  fence: number;
  /** Null if it is never due again. */
  waitMs: number | null;
  hasFailed: boolean;
}

/** The statements by which a driver leases a table's rows. */
export interface LeasedTable<Row extends Lease> {
  take: Statement<Row>;
  list: Statement<DueRow>;
  renew: Statement<RowId>;
  release: Statement;
}

/** All but `table` are SQL, in which the row is `t`. The table needs the columns `fence` and `tries`. */
interface Layout {
  table: string;
  key?: [id: string, number?: string];
  /** The column that says when a row is due. A lease moves it ahead, so a row whose worker has died comes due again. */
  nextAt?: string;
  /** For a row that is due by something else as well. */
  due?: { at: string; where: string; order: string };
  since?: string;
  owners?: string[];
  /** What a step is given besides its lease. */
  columns?: string;
  /** False where two steps under one fence would do no harm, so that a lease need not outlive a crash of Postgres. */
  isFlushed?: boolean;
}

export const IDS = new RowSet<RowId>({ row_id: ['text', 'id'], row_number: ['int', 'number'] });

export const LEASES = new RowSet<RowId & { fence: number }>({
  row_id: ['text', 'id'],
  row_number: ['int', 'number'],
  row_fence: ['int', 'fence'],
});

export const RELEASES = new RowSet<Release>({
  row_id: ['text', 'id'],
  row_number: ['int', 'number'],
  row_fence: ['int', 'fence'],
  wait_ms: ['float8', 'waitMs'],
  has_failed: ['boolean', 'hasFailed'],
});

/** From the fourth try in a row, each lease is twice as long, up to 64 times. A row that kills its worker does so ever more seldom. */
const LEASE_END = `now() + $leaseMs * interval '1 ms' * 2 ^ least(greatest(t.tries - 3, 0), 6)`;

export function leasedTable<Columns = unknown>({
  table,
  key: [id, number] = ['id', undefined],
  nextAt = 'next_at',
  due = { at: nextAt, where: 'true', order: nextAt },
  since = 'created_at',
  owners = [],
  columns,
  isFlushed = true,
}: Layout): LeasedTable<Lease & Columns> {
  const key = `t.${id} AS id, ${number ? `t.${number}` : '0'} AS number`;
  const isRow = `t.${id} = row_id ${number ? `AND t.${number} = row_number` : ''}`;
  const ownerList = `ARRAY[${owners.join(', ')}]::text[]`;
  // Row by row, so that a plan which was made while the table was small still goes by the key.
  const unlocked = (rows: string, condition: string): string =>
    `(SELECT wanted.* FROM ${rows} CROSS JOIN LATERAL (
       SELECT FROM ${table} t WHERE ${isRow} AND ${condition} FOR NO KEY UPDATE SKIP LOCKED
     ) locked) free`;
  return {
    take: statement(
      `take_${table}`,
      `UPDATE ${table} t SET fence = fence + 1, tries = tries + 1, ${nextAt} = ${LEASE_END}
       FROM ${unlocked(IDS.as('wanted'), `${due.at} - now() < '1 ms' AND ${due.where}`)}
       WHERE ${isRow} AND ${isFlushed ? 'true' : UNFLUSHED_SQL}
       RETURNING ${key}, fence, tries, (extract(epoch FROM now() - t.${since}) * 1000)::float8 AS "ageMs" ${columns ? `, ${columns}` : ''}`,
    ),
    list: statement(
      `list_due_${table}`,
      `SELECT ${key}, ${ownerList} AS owners, (extract(epoch FROM ${due.at} - now()) * 1000)::float8 AS "inMs" FROM ${table} t
       WHERE ${due.at} < now() + $aheadMs * interval '1 ms' AND ${due.where} AND NOT ${ownerList} && $fullOwners::text[]
       ORDER BY ${due.order} LIMIT ${PAGE_ROWS}`,
    ),
    // It never waits for a lock, and gives the rows that somebody else has taken.
    renew: statement(
      `renew_${table}`,
      `WITH renewed AS (
         UPDATE ${table} t SET ${nextAt} = ${LEASE_END}
         FROM ${unlocked(LEASES.as('wanted'), `fence = row_fence AND ${nextAt} IS NOT NULL`)} WHERE ${isRow} AND ${UNFLUSHED_SQL}
       )
       SELECT row_id AS id, row_number AS number FROM ${LEASES.as('held')} WHERE (SELECT fence FROM ${table} t WHERE ${isRow}) <> row_fence`,
    ),
    release: statement(
      `release_${table}`,
      `UPDATE ${table} t SET fence = fence + 1, tries = CASE WHEN has_failed THEN tries ELSE 0 END,
         ${nextAt} = date_trunc('ms', now()) + wait_ms * interval '1 ms'
       FROM ${RELEASES.as('released')} WHERE ${isRow} AND fence = row_fence AND ${nextAt} IS NOT NULL AND ${UNFLUSHED_SQL}`,
    ),
  };
}
