// What a trial tries. An **arm** is one way to answer a row: the baseline, a candidate, or last the baseline again.
import type { Caller, Candidate, Endpoint, Lane, TrialView } from '@sluice/contracts';
import type { Rows } from '@sluice/database';
import type { Judgement } from './scoring/judge.js';

export const TRIALS_CHANNEL = 'trials';

export interface Design {
  /** The first is the baseline. `file` is the place of its body among a row's. */
  candidates: (Omit<Candidate, 'input_file_id'> & { file: number })[];
  rows: number;
  hasExpected: boolean;
  /** Whether the baseline is asked again, and whether prose is judged. Neither is paid for where no verdict can follow. */
  hasRepeat: boolean;
  hasJudge: boolean;
  judge: string | null;
  margin: number;
  lane: Lane | null;
  reuse: boolean;
  concurrency: number | null;
  timeoutMs: number | undefined;
  estimate: TrialView['estimate'];
  leftOut: TrialView['left_out'];
  /** `triedShare` is the part of the route's cost whose calls were not left out. */
  volume?: { monthlyNanos: number; cachedShare: number; triedShare: number; outputTokens: number; model: string };
}

export interface Trial extends Rows.Group, Omit<Rows.Trial, 'design'> {
  design: Design;
}

export type Flaw = 'failed' | 'empty' | 'invalid';

export interface Answer {
  jobId?: string;
  /** The code of what kept it from being asked. */
  refusal?: string;
  /** Absent where it could not be compared. */
  agrees?: boolean;
  judgement?: Judgement;
  /** The judge's jobs, until they have been read. */
  judgeIds?: string[];
  calls?: Calls;
}

/** What an answer's calls took. */
export interface Calls {
  count: number;
  flaws: Flaw[];
  /** Of the one that answered, in the direct lane. */
  ms: number | null;
  inputTokens: number;
  outputTokens: number;
  nanos: number;
  /** At the direct price, and then also with no prompt cache. */
  directNanos: number;
  uncachedNanos: number;
}

export interface Row extends Omit<Rows.TrialRow, 'trialId' | 'answers' | 'endpoint'> {
  endpoint: Endpoint;
  answers: Answer[];
}

export function payerOf({ department, userSlug, keyId }: Rows.Group): Caller {
  return { department, user: userSlug, keyId };
}

export function armsOf({ candidates, hasRepeat }: Pick<Design, 'candidates' | 'hasRepeat'>): number {
  return candidates.length + Number(hasRepeat);
}

export function nameOf({ name, provider, template, model }: Design['candidates'][number]): string {
  return name ?? provider ?? template ?? model;
}

/** Every answer has its place among the group's jobs, whether or not it needs one. The judge's come after them all. */
export function placeOf(design: Design, row: number, arm: number): number {
  return (row - 1) * armsOf(design) + arm + 1;
}

export function judgePlacesOf(design: Design, row: number, arm: number): number[] {
  const last = design.rows * armsOf(design) + 2 * placeOf(design, row, arm);
  return [last - 1, last];
}
