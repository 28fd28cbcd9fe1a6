// A group is a set of jobs that belong together: a batch's lines, or a run's calls. Their `group_id` names it.

/** SQL for something of the group `g`, or for `otherwise` where a job is in none. */
function groupSql(groupIdSql: string, value: string, otherwise = 'false'): string {
  const inTable = (table: string): string => `(SELECT ${value} FROM ${table} g WHERE g.id = ${groupIdSql})`;
  return `coalesce(CASE WHEN ${groupIdSql} IS NOT NULL THEN coalesce(${inTable('batches')}, ${inTable('runs')}) END, ${otherwise})`;
}

/** SQL for when a job was asked for. One of a group can be made long after that. */
export function askedAtSql(jobAlias: string): string {
  return groupSql(`${jobAlias}.group_id`, 'g.created_at', `${jobAlias}.created_at`);
}

/** SQL that is true while one of a group's calls is still to be charged, which can be days after the group was cancelled. */
export function hasGroupHoldsSql(groupIdSql: string): string {
  return `${groupIdSql} IN (SELECT group_id FROM holds WHERE group_id IS NOT NULL)`;
}

/** SQL that is true while none of a group's jobs may start, in any lane, because it is paused or is being ended. */
export function isGroupHaltedSql(groupIdSql: string): string {
  return groupSql(groupIdSql, 'g.paused OR g.outcome IS NOT NULL');
}

/** SQL that is true once nobody wants the answers that a group's jobs are still to give. */
export function isGroupCancelledSql(groupIdSql: string): string {
  return groupSql(groupIdSql, `g.outcome = 'cancelled'`);
}
