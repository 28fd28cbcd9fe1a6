// A group is a set of jobs that belong together: a batch's lines, or the calls of a run or a trial.

export type GroupKind = 'batch' | 'run' | 'trial';

/** It follows from the job's place, so adding a job twice is impossible. */
export function groupJobId(groupId: string, place: number): string {
  return `${jobIdPrefixOf(groupId)}${String(place).padStart(6, '0')}`;
}

export function jobIdPrefixOf(groupId: string): string {
  return `${groupId.replace('batch_', 'line_')}_`;
}

/** `groupJobId`, in SQL. */
export function groupJobIdSql(groupIdSql: string, placeSql: string): string {
  return `replace(${groupIdSql}, 'batch_', 'line_') || '_' || lpad(${placeSql}::text, 6, '0')`;
}

/** SQL for something of the group `g`, or for `otherwise` where a job is in none. */
export function groupSql(groupIdSql: string, value: string, otherwise = 'false'): string {
  return `coalesce(CASE WHEN ${groupIdSql} IS NOT NULL THEN (SELECT ${value} FROM groups g WHERE g.id = ${groupIdSql}) END, ${otherwise})`;
}

/** SQL for when a job was asked for. One of a group can be made long after that. */
export function askedAtSql(jobAlias: string): string {
  return groupSql(`${jobAlias}.group_id`, 'g.created_at', `${jobAlias}.created_at`);
}

/** SQL that is true while none of the jobs of `g` may start, in any lane, because it is paused or is being ended. */
export const IS_HALTED_SQL = 'g.paused OR g.outcome IS NOT NULL';

export function isGroupHaltedSql(groupIdSql: string): string {
  return groupSql(groupIdSql, IS_HALTED_SQL);
}

/** SQL that is true once nobody wants the answers that a group's jobs are still to give. */
export function isGroupCancelledSql(groupIdSql: string): string {
  return groupSql(groupIdSql, `g.outcome = 'cancelled'`);
}
