/**
 * A condition that is always true, and lets its transaction commit without waiting for the disk. The next commit that
 * does wait flushes it too. It is for writes whose loss in a crash does no harm.
 */
export const UNFLUSHED_SQL = "(SELECT set_config('synchronous_commit', 'off', true) = 'off')";
