import { type Queryable, statement } from '@sluice/database';

/** A clock that is off by more is reported. */
export const MAX_SKEW_MS = 2000;

export const LIVE_PROCESSES_SQL = "processes WHERE seen_at > now() - interval '15 s'";
export const LIVE_WORKERS_SQL = "processes WHERE pools <> '{}' AND seen_at > now() - interval '9 s'";

export interface LiveProcess {
  host: string;
  secretMarks: string[];
  skewMs: number;
}

const LIST = statement<LiveProcess>(
  'list_processes',
  `SELECT host, secret_marks AS "secretMarks", skew_ms AS "skewMs" FROM ${LIVE_PROCESSES_SQL} ORDER BY id`,
);

/** The gateways and workers that are running. */
export function liveProcesses(database: Queryable): Promise<LiveProcess[]> {
  return database.query(LIST);
}
