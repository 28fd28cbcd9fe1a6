export { DepartmentBounds, isOverShare } from './accept/department-bounds.js';
export * from './accept/intake.js';
export * from './accept/line-jobs.js';
export * from './accept/preparation.js';
export * from './accept/worst-case.js';
export * from './jobs.module.js';
export * from './manage/charges.js';
export * from './manage/dead-letters.js';
export * from './manage/earlier-answers.js';
export * from './manage/fleet.js';
export * from './manage/group-erasure.js';
export * from './manage/groups.js';
export * from './manage/hurries.js';
export * from './manage/reading/job-contents.js';
export * from './manage/job-control.js';
export { ERASED_PER_STEP, JobErasure } from './manage/job-erasure.js';
export * from './manage/reading/job-queries.js';
export { JobRetries } from './manage/job-retries.js';
export * from './manage/queue-counts.js';
export * from './manage/requests/refusals.js';
export * from './manage/requests/request-finder.js';
export * from './repair/corrections.js';
export * from './repair/sweeper.js';
export type { Claim, Claimed, Detachment } from './run/claim-rules.js';
export * from './run/claims.js';
export { CrashGuard } from './run/crash-guard.js';
export * from './run/leases.js';
export * from './run/payers.js';
export * from './run/queued-jobs.js';
export type { AttemptFailure } from './run/retry-policy.js';
export type { Settlement, Verdict } from './run/settlement-rules.js';
export * from './run/settlements.js';
export * from './run/side-attempts.js';
export type { AttemptId } from './state/attempt-rows.js';
export {
  GROUP_CRASHES_TO_END,
  groupCrashesSql,
  haveJobsCrashedTooOften,
  TOO_MANY_CRASHES,
} from './state/crash-counts.js';
export { assertDeadlineAhead } from './state/deadlines.js';
export * from './state/features.js';
export { askedAtSql, groupJobId, groupJobIdSql, isGroupCancelledSql, isGroupHaltedSql } from './state/groups.js';
export * from './state/inbox.js';
export type { NewJob } from './state/new-job.js';
export { Notices } from './state/notices.js';
export { Transitions } from './state/transitions.js';
export { AWAY, groupPaused, waiting } from './wait/explanations.js';
export { BacklogGate } from './wait/gates/backlog.js';
export type { Tenant } from './wait/order/tenant.js';
export { ReleaseLoop } from './wait/release-loop.js';
export { Waits } from './wait/waits.js';
export * from './manage/reading/job-finder.js';
export { sendAway } from './state/attempt-rows.js';
export * from './accept/step-jobs.js';
export * from './manage/stopped-calls.js';
export * from './manage/backdating.js';
export { isSearch, OwnJobs } from './manage/reading/own-jobs.js';
