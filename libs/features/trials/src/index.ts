export type { Reader } from './inputs/route-calls.js';
export * from './manage/trial-contents.js';
export * from './manage/trial-feature.js';
export { TrialQueries } from './manage/trial-queries.js';
export * from './manage/trials.js';
export * from './routes/feedback.js';
export * from './routes/route-reports.js';
export * from './steps/trial-driver.js';
export * from './trials.module.js';
