import { createHash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { ApiError, type Endpoint, type Fault, parseTags, type Reach } from '@sluice/contracts';
import { Database, RowSet, statement } from '@sluice/database';
import { Preparation, type Sender, type StepJob } from '@sluice/jobs';
import { Planner } from '@sluice/routing';
import { collectGarbageOf, yieldIfDue, yieldIfLarge } from '@sluice/runtime';
import { type Quote, quoteFor } from '../agents/quotes.js';
import type { ItemId } from '../state/wakeups.js';
import { Changes } from './changes.js';

/** A call whose request has been filled in. */
export interface Call extends ItemId {
  requestText: string;
}

/** `bytes` is the size of the largest text that was made or read for it. */
export type PreparedCall = ItemId & { bytes: number } & (
    | { fault: Fault }
    | {
        fault?: undefined;
        requestHash: string;
        job: Omit<StepJob, 'number'>;
        reusedJobId?: string;
        quote?: Quote;
      }
  );

export interface CallOptions {
  endpoint: Endpoint;
  reach: Reach;
  roomBytes?: number;
  withQuote?: boolean;
}

/** Small calls can be slow too, where each must read what it continues. */
const PORTION_MS = 1000;

const WANTED = new RowSet<ItemId & { requestHash: string }>({
  step: ['text', 'step'],
  item: ['int', 'item'],
  round: ['int', 'round'],
  request_hash: ['text', 'requestHash'],
});

/**
 * The answer at the same place, or else at another, as when items have been added. That must not be one which this run
 * has already: asking the same thing five times is meant to give five answers.
 */
const FIND_REUSABLE = statement<{ place: bigint; jobId: string; isInPlace: boolean }>(
  'find_reusable_answers',
  `SELECT place, found.* FROM ${WANTED.as('wanted', 'place')} CROSS JOIN LATERAL (
     SELECT job_id AS "jobId", "isInPlace" FROM (
       SELECT job_id, true AS "isInPlace" FROM run_items
       WHERE run_id = $rerunOf AND step = wanted.step AND item = wanted.item AND round = wanted.round AND request_hash || '' = wanted.request_hash
       UNION ALL (SELECT job_id, false FROM run_items WHERE request_hash = wanted.request_hash AND run_id = $rerunOf LIMIT 1)
     ) earlier CROSS JOIN LATERAL (SELECT result IS NOT NULL AS has_result FROM job_results WHERE id = earlier.job_id OFFSET 0) j
     WHERE j.has_result AND NOT EXISTS (SELECT FROM run_items WHERE job_id = earlier.job_id AND run_id || '' = $id)
     ORDER BY "isInPlace" DESC LIMIT 1
   ) found ORDER BY "isInPlace" DESC, place`,
);

/** With no prices to go by, or no helper free, the step is not at fault, and is tried again later. */
export function faultIn(error: unknown): Fault {
  if (!(error instanceof ApiError)) throw error;
  const { fault, headers } = error;
  if ((fault.status >= 500 || fault.status === 429) && headers['x-should-retry'] !== 'false') throw error;
  return fault;
}

/** Turns a step's requests into jobs by the same way as a caller's, unless the run before has their answers. */
@Injectable()
export class StepCalls {
  constructor(
    private readonly database: Database,
    private readonly preparation: Preparation,
    private readonly planner: Planner,
  ) {}

  /** Prepares at least the first call, and stops after the one that takes it past `roomBytes`. */
  async prepare(
    { run, items }: Changes,
    calls: Call[],
    { endpoint, reach, roomBytes = Infinity, withQuote = false }: CallOptions,
  ): Promise<PreparedCall[]> {
    const lastMs = performance.now() + PORTION_MS;
    let bytes = 0;
    const prepared: PreparedCall[] = [];
    const sender = { caller: run, reach, tags: parseTags(run.tags), lane: run.lane };
    for (const call of calls) {
      const one = await this.prepareOne(sender, endpoint, call, withQuote);
      prepared.push(one);
      bytes += one.bytes;
      await collectGarbageOf(one.bytes);
      await yieldIfDue();
      if (bytes > roomBytes || performance.now() > lastMs) break;
    }
    const good = prepared.filter((call) => call.fault === undefined);
    if (run.rerunOf === null || good.length === 0) return prepared;

    const taken = new Set(Array.from(items.values(), ({ jobId }) => jobId));
    for (const { place, jobId } of await this.database.query(FIND_REUSABLE, {
      rerunOf: run.rerunOf,
      id: run.id,
      ...WANTED.values(good),
    })) {
      const call = good[Number(place) - 1];
      if (call && !taken.has(jobId)) call.reusedJobId = jobId;
      taken.add(jobId);
    }
    return prepared;
  }

  private async prepareOne(
    sender: Sender,
    endpoint: Endpoint,
    { requestText: bodyText, ...id }: Call,
    withQuote: boolean,
  ): Promise<PreparedCall> {
    let bytes = bodyText.length;
    const onSize = (size: number): void => {
      bytes = Math.max(bytes, size);
    };
    try {
      const sent = { endpoint, body: JSON.parse(bodyText) as unknown, bodyText, within: 'call' };
      const { job, routing } = await this.preparation.prepare(sent, sender, { onSize });
      await yieldIfLarge(job.request);
      return {
        ...id,
        bytes,
        job,
        quote: withQuote ? await quoteFor(this.planner, routing) : undefined,
        requestHash: createHash('sha256').update(endpoint).update(job.request).digest('base64url'),
      };
    } catch (error) {
      return { ...id, bytes, fault: faultIn(error) };
    }
  }
}
