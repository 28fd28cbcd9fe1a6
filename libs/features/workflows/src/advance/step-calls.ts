import { createHash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import {
  ApiError,
  type Endpoint,
  type Fault,
  impliedTags,
  mergeTags,
  metadataIn,
  parseTags,
  type Reach,
} from '@sluice/contracts';
import { Database, RowSet, statement } from '@sluice/database';
import { ApiKeys } from '@sluice/identity';
import type { StepJob } from '@sluice/jobs';
import { Prompts } from '@sluice/prompts';
import { ResponseHistory } from '@sluice/responses';
import { LanePlanner, Planner } from '@sluice/routing';
import { collectGarbageOf, yieldIfDue, yieldIfLarge } from '@sluice/runtime';
import type { ItemId } from '../state/wakeups.js';
import { Changes, type TakenRun } from './changes.js';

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
      }
  );

/** Small calls can be slow too, where each must read what it continues. */
const PORTION_MS = 1000;

const WANTED = new RowSet<ItemId & { requestHash: string }>(
  { step: ['text', 'step'], item: ['int', 'item'], round: ['int', 'round'], request_hash: ['text', 'requestHash'] },
  2,
);

/**
 * The answer at the same place, or else at another, as when items have been added. That must not be one which this run
 * has already: asking the same thing five times is meant to give five answers.
 */
const FIND_REUSABLE = statement<{ place: bigint; jobId: string; isInPlace: boolean }>(
  'find_reusable_answers',
  `SELECT place, found.* FROM ${WANTED.as('wanted', 'place')} CROSS JOIN LATERAL (
     SELECT job_id AS "jobId", "isInPlace" FROM (
       SELECT job_id, true AS "isInPlace" FROM run_items
       WHERE run_id = $1 AND step = wanted.step AND item = wanted.item AND round = wanted.round AND request_hash || '' = wanted.request_hash
       UNION ALL (SELECT job_id, false FROM run_items WHERE request_hash = wanted.request_hash AND run_id = $1 LIMIT 1)
     ) earlier CROSS JOIN LATERAL (SELECT result IS NOT NULL AS has_result FROM jobs WHERE id = earlier.job_id OFFSET 0) j
     WHERE j.has_result AND NOT EXISTS (SELECT FROM run_items WHERE job_id = earlier.job_id AND run_id || '' = $2)
     ORDER BY "isInPlace" DESC LIMIT 1
   ) found ORDER BY "isInPlace" DESC, place`,
);

/** Turns a step's requests into jobs by the same way as a caller's, unless the run before has their answers. */
@Injectable()
export class StepCalls {
  constructor(
    private readonly database: Database,
    private readonly prompts: Prompts,
    private readonly history: ResponseHistory,
    private readonly keys: ApiKeys,
    private readonly planner: Planner,
    private readonly lanes: LanePlanner,
  ) {}

  /** Prepares at least the first call, and stops after the one that takes it past `roomBytes`. */
  async prepare(
    { run, items }: Changes,
    endpoint: Endpoint,
    calls: Call[],
    roomBytes: number,
  ): Promise<PreparedCall[]> {
    const lastMs = performance.now() + PORTION_MS;
    let bytes = 0;
    const prepared: PreparedCall[] = [];
    // Only a response can refer to other work.
    const reach = endpoint === '/v1/responses' ? await this.keys.reachOfWork(run) : undefined;
    for (const call of calls) {
      const one = await this.prepareOne(run, reach, endpoint, call);
      prepared.push(one);
      bytes += one.bytes;
      await collectGarbageOf(one.bytes);
      await yieldIfDue();
      if (bytes > roomBytes || performance.now() > lastMs) break;
    }
    const good = prepared.filter((call) => call.fault === undefined);
    if (run.rerunOf === null || good.length === 0) return prepared;

    const taken = new Set(Array.from(items.values(), ({ jobId }) => jobId));
    for (const { place, jobId } of await this.database.query(FIND_REUSABLE, [
      run.rerunOf,
      run.id,
      ...WANTED.values(good),
    ])) {
      const call = good[Number(place) - 1];
      if (call && !taken.has(jobId)) call.reusedJobId = jobId;
      taken.add(jobId);
    }
    return prepared;
  }

  private async prepareOne(
    run: TakenRun,
    reach: Reach | undefined,
    endpoint: Endpoint,
    { requestText: bodyText, ...id }: Call,
  ): Promise<PreparedCall> {
    let bytes = bodyText.length;
    const onSize = (size: number): void => {
      bytes = Math.max(bytes, size);
    };
    try {
      const sent = await this.prompts.prepare(
        { endpoint, body: JSON.parse(bodyText), bodyText, within: 'call' },
        { onSize },
      );
      const prompt = reach ? (await this.history.unfold(sent, run, reach, { onSize })).prompt : sent;
      const { request, requestText, template } = prompt;
      const { routing } = await this.planner.preview({ endpoint, request, requestText, caller: run });
      await yieldIfLarge(requestText);
      const lane = (run.lane ?? this.lanes.defaultLane(routing)) === 'economy' ? 'economy' : undefined;
      const tags = mergeTags(impliedTags(request), metadataIn(endpoint, request), parseTags(run.tags));
      const job = { endpoint, model: request.model, request: requestText, template, tags, lane } as const;
      return {
        ...id,
        bytes,
        job,
        requestHash: createHash('sha256').update(endpoint).update(requestText).digest('base64url'),
      };
    } catch (error) {
      // With no prices to go by, the step is not at fault, and is tried again later.
      if (!(error instanceof ApiError) || error.fault.status >= 500) throw error;
      return { ...id, bytes, fault: error.fault };
    }
  }
}
