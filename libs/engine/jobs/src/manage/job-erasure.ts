import { Injectable } from '@nestjs/common';
import { type Cutoff, ENDPOINTS, type ErasureScope, PART } from '@sluice/contracts';
import { Database, RowSet, statement, timeInId, type Transaction } from '@sluice/database';
import { ADAPTERS } from '@sluice/endpoints';
import { eraseMedia } from '@sluice/files';
import { withoutMessageSql } from '../state/erased-errors.js';
import { Features } from '../state/features.js';
import { lockAcceptedJobs } from '../state/job-rows.js';
import { releasePieces } from '../state/stored-pieces.js';
import { JobControl } from './job-control.js';

export const ERASED_PER_STEP = 500;

export const CUTOFFS = new RowSet<Cutoff>({
  department: ['text', 'department'],
  before: ['timestamptz', 'before'],
});

/**
 * A dead letter is kept whole for as long as it is on the list, since a replay needs its prompt. A job that is still to be
 * charged cannot be removed, so it is not found again and again.
 */
const FIND_DUE = statement<{ id: string }>(
  'find_jobs_to_erase',
  `SELECT due.id FROM ${CUTOFFS.as('cutoff')}
   CROSS JOIN unnest($states::int[]) AS state(erased) CROSS JOIN LATERAL (
     SELECT id FROM ended_jobs j
     WHERE group_id IS NULL AND department = cutoff.department AND erased = state.erased AND finished_at < cutoff.before
       AND CASE WHEN $isRemoval THEN NOT EXISTS (SELECT FROM open_attempts WHERE job_id = j.id OFFSET 0) ELSE status <> 'dead_lettered' OR discarded END
     ORDER BY finished_at LIMIT ${ERASED_PER_STEP}
   ) due LIMIT ${ERASED_PER_STEP}`,
);

const FIND_OF_USER = statement<{ id: string }>(
  'find_jobs_of_user',
  `SELECT id FROM jobs WHERE group_id IS NULL AND user_slug = $user AND id > $afterId AND id < $beforeId
     AND ($departments::text[] IS NULL OR department = ANY($departments)) ORDER BY id LIMIT ${ERASED_PER_STEP}`,
);

const READ_ENDED = statement<{ id: string; isDeadLetter: boolean; pieces: string | null }>(
  'read_jobs_to_erase',
  `SELECT id, status = 'dead_lettered' AND NOT discarded AS "isDeadLetter", (SELECT pieces FROM jobs WHERE id = e.id) AS pieces
   FROM ended_jobs e WHERE id = ANY($ids::text[])`,
);

const FIND_OPEN = statement<{ id: string }>(
  'find_reopened_jobs',
  'SELECT id FROM open_jobs WHERE id = ANY($ids::text[])',
);

const ERASE_JOBS = statement(
  'erase_jobs',
  `WITH marked AS (
     UPDATE ended_jobs SET erased = erased | $content, discarded = discarded OR status = 'dead_lettered',
       error = CASE WHEN $content & ${PART.result} = 0 THEN error ELSE ${withoutMessageSql('error')} END
     WHERE id = ANY($chosen::text[]) AND erased & $content <> $content
   ), prompts AS (
     UPDATE jobs SET request = NULL, headers = NULL, digest = NULL
     WHERE $content & ${PART.prompt} <> 0 AND id = ANY($chosen::text[]) AND num_nonnulls(request, headers) > 0
   )
   DELETE FROM job_results WHERE $content & ${PART.result} <> 0 AND id = ANY($chosen::text[])`,
);

const ERASE_ATTEMPTS = statement(
  'erase_attempts',
  `UPDATE attempts SET raw_output = NULL, error = ${withoutMessageSql('error')}
   WHERE job_id = ANY($chosen::text[]) AND (raw_output IS NOT NULL OR error IS NOT NULL)`,
);

/** A call that is still in flight needs its attempt, to be charged. */
const REMOVE_JOBS = statement(
  'remove_jobs',
  `WITH removed AS (
     DELETE FROM jobs j WHERE id = ANY($chosen::text[]) AND NOT EXISTS (SELECT FROM open_attempts WHERE job_id = j.id OFFSET 0) RETURNING id
   ), unlisted AS (
     DELETE FROM ended_jobs WHERE id = ANY(ARRAY(SELECT id FROM removed))
   ), unanswered AS (
     DELETE FROM job_results WHERE id = ANY(ARRAY(SELECT id FROM removed))
   ) DELETE FROM attempts WHERE job_id = ANY(ARRAY(SELECT id FROM removed))`,
);

const FIND_WITH_TAG = statement<{ id: string; isFinished: boolean }>(
  'find_jobs_with_tag',
  `SELECT id, NOT EXISTS (SELECT FROM open_jobs WHERE id = jobs.id OFFSET 0) AS "isFinished" FROM jobs WHERE department = $department AND strpos(concat(tags, metadata), $pair) > 0`,
);

const REPLACE_TAG = statement(
  'replace_tag_of_jobs',
  `WITH replaced AS (
     UPDATE jobs SET tags = replace(tags, $pair, $replacement), metadata = replace(metadata, $pair, $replacement) WHERE id = ANY($finished::text[]) RETURNING id
   ) UPDATE ended_jobs SET tags = replace(tags, $pair, $replacement) WHERE id = ANY(ARRAY(SELECT id FROM replaced))`,
);

const MEDIA_ENDPOINTS = ENDPOINTS.filter((endpoint) => ADAPTERS[endpoint].media);

const FIND_MEDIA_CALL = statement<object>(
  'find_open_media_call',
  `SELECT job_id FROM open_attempts a WHERE user_slug = $user AND ($departments::text[] IS NULL OR department = ANY($departments))
     AND (SELECT created_at <= $until AND endpoint = ANY($endpoints::text[]) FROM jobs WHERE id = a.job_id) LIMIT 1`,
);

/** Erases what finished jobs hold, or the jobs themselves. The ledger is never touched. */
@Injectable()
export class JobErasure {
  constructor(
    private readonly database: Database,
    private readonly features: Features,
    private readonly control: JobControl,
  ) {}

  /** One step. True if there may be more. */
  async expire(cutoffs: Cutoff[], part: number): Promise<boolean> {
    const states = [0, PART.prompt, PART.result, PART.content].filter((erased) => (erased & part) === 0);
    const isRemoval = part === PART.record;
    const due = await this.database.query(FIND_DUE, { ...CUTOFFS.values(cutoffs), states, isRemoval });
    if (due.length > 0)
      await this.erase(
        due.map(({ id }) => id),
        part,
        { sparesDeadLetters: !isRemoval },
      );
    return due.length === ERASED_PER_STEP;
  }

  erase(ids: string[], parts: number, { sparesDeadLetters }: { sparesDeadLetters: boolean }): Promise<void> {
    return this.database.transaction((transaction) => this.eraseWithin(transaction, ids, parts, sparesDeadLetters));
  }

  /** Erases their content, ended or not. A job that had failed can be retried between the two steps, and then needs both again. */
  async cancelAndErase(ids: string[], message: string): Promise<void> {
    if (ids.length === 0) return;
    await this.control.cancel(ids, message);
    const reopened = await this.database.transaction(async (transaction) => {
      await this.eraseWithin(transaction, ids, PART.content);
      return (await transaction.query(FIND_OPEN, { ids })).map(({ id }) => id);
    });
    await this.cancelAndErase(reopened, message);
  }

  async eraseWithin(transaction: Transaction, ids: string[], parts: number, sparesDeadLetters = false): Promise<void> {
    lockAcceptedJobs(transaction, ids);
    const locked = await transaction.query(READ_ENDED, { ids });
    const jobs = locked.filter(({ isDeadLetter }) => !(isDeadLetter && sparesDeadLetters));
    const chosen = jobs.map(({ id }) => id);
    if (parts & (PART.prompt | PART.record)) releasePieces(transaction, jobs);
    if (parts & PART.record) transaction.send(REMOVE_JOBS, { chosen });
    const content = parts & PART.record ? PART.content : parts;
    transaction.send(ERASE_JOBS, { chosen, content });
    eraseMedia(transaction, chosen, content);
    this.features.jobsErased(transaction, chosen, content);
    if (parts & (PART.result | PART.record)) transaction.send(ERASE_ATTEMPTS, { chosen });
  }

  /** Both pairs are as JSON spells them. Returns how many unfinished jobs keep the tag, which their budgets still need. */
  async replaceTag(department: string, pair: string, replacement: string): Promise<number> {
    const found = await this.database.query(FIND_WITH_TAG, { department, pair });
    const finished = found.filter(({ isFinished }) => isFinished).map(({ id }) => id);
    await this.database.query(REPLACE_TAG, { finished, pair, replacement });
    return found.length - finished.length;
  }

  /** Such a call writes its answer to a file as it comes, even if its job has been cancelled. */
  async hasMediaCallOf({ user, departments, until }: ErasureScope): Promise<boolean> {
    const values = { user, departments, until, endpoints: MEDIA_ENDPOINTS };
    return (await this.database.query(FIND_MEDIA_CALL, values)).length > 0;
  }

  /** A page of the jobs that a user had made by then, apart from batches' lines. */
  async idsOf({ user, departments, until }: ErasureScope, afterId: string): Promise<string[]> {
    const rows = await this.database.query(FIND_OF_USER, {
      user,
      afterId,
      beforeId: `job_${timeInId(until.getTime() + 1)}`,
      departments,
    });
    return rows.map(({ id }) => id);
  }
}
