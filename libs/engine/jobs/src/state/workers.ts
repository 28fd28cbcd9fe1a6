export const WORKER_BEAT_MS = 3000;

/** SQL for the rows of the workers that have lately shown a sign of life. */
export const LIVE_WORKERS_SQL = `workers WHERE seen_at > now() - interval '${3 * WORKER_BEAT_MS} ms'`;
