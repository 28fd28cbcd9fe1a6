import { type Queryable, statement } from './statement.js';

/** At this age, Postgres has kept enough dead rows to make a call several times as costly. The alert has the same figure. */
export const OLD_SNAPSHOT_TRANSACTIONS = 20_000;

export interface OldestSnapshot {
  /** How many transactions have begun since. Unlike its time, this can be seen by any role. */
  ageTransactions: number;
  holder: string;
}

/** A replica's sessions show as a sender of the log, which is in no database. A vacuum's own snapshot holds nothing back. */
const READ_OLDEST = statement<OldestSnapshot>(
  'read_oldest_snapshot',
  `SELECT age AS "ageTransactions", holder FROM (
     SELECT greatest(age(backend_xmin), age(backend_xid)) AS age, 'the session with the pid ' || pid AS holder
     FROM pg_stat_activity WHERE coalesce(datname = current_database(), true) AND pid NOT IN (SELECT pid FROM pg_stat_progress_vacuum)
     UNION ALL SELECT age(xmin), 'the replication slot ' || slot_name FROM pg_replication_slots
     UNION ALL SELECT age(transaction), 'the prepared transaction ' || gid FROM pg_prepared_xacts WHERE database = current_database()
   ) holders WHERE age IS NOT NULL ORDER BY age DESC LIMIT 1`,
);

/** What keeps Postgres from removing dead rows. There is always one, since this statement has a snapshot too. */
export async function readOldestSnapshot(source: Queryable): Promise<OldestSnapshot> {
  return ((await source.query(READ_OLDEST)) as [OldestSnapshot])[0];
}
