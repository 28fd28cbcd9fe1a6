/** What a connection is for: Postgres's settings for that, and how long a statement may go without a word. */
export interface Purpose {
  settings: Record<string, string>;
  limitSeconds: number;
}

export const FOR_ALL: Purpose['settings'] = {
  // Prisma's adapter reads and writes every time as if it were in UTC, and both drivers read only ISO dates.
  TimeZone: 'UTC',
  DateStyle: 'ISO, YMD',
  jit: 'off',
};

/** So that Postgres drops the connection, and its locks, when this host vanishes in the middle of a statement. */
export const KEEP_ALIVE: Purpose['settings'] = {
  tcp_keepalives_idle: '10',
  tcp_keepalives_interval: '3',
  tcp_keepalives_count: '3',
};

/**
 * A named statement keeps its plan. One made while a table was small would scan it whole when a burst has made it
 * large, so these connections always go by index. Reports that read whole tables have their own.
 */
export const JOBS: Purpose = {
  settings: {
    enable_seqscan: 'off',
    enable_bitmapscan: 'off',
    enable_hashjoin: 'off',
    enable_mergejoin: 'off',
    // Otherwise a statement that takes arrays is planned anew each time, which costs more than running it.
    plan_cache_mode: 'force_generic_plan',
    // A frozen process must not keep a budget's row locked for everyone else.
    idle_in_transaction_session_timeout: '5s',
  },
  limitSeconds: 20,
};

/** What requests read and write through Prisma. */
export const EVERYDAY: Purpose = { settings: {}, limitSeconds: 1800 };

/** With the default memory, a report's grouping is planned as a sort on disk. */
export const REPORTS: Purpose = { settings: { work_mem: '32MB' }, limitSeconds: 1800 };

/** How a filter is best served depends on its values. pgvector's default of 40 candidates misses too many neighbours. */
export const SEARCHES: Purpose = {
  settings: { plan_cache_mode: 'force_custom_plan', max_parallel_workers_per_gather: '0', 'hnsw.ef_search': '200' },
  limitSeconds: 120,
};

/** A change may wait for the upstream's catalogue before it writes. */
export const CHANGES: Purpose = {
  settings: { plan_cache_mode: 'force_custom_plan', idle_in_transaction_session_timeout: '1min' },
  limitSeconds: 600,
};

/** The limits that an operator has set for everyday statements would only make this fail halfway. */
export const LONG_WORK: Purpose = {
  settings: { work_mem: '32MB', statement_timeout: '0', lock_timeout: '0', idle_in_transaction_session_timeout: '0' },
  limitSeconds: Infinity,
};
