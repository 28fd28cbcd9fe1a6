import { Injectable } from '@nestjs/common';
import { type ErasureScope, PART } from '@sluice/contracts';
import { Database, statement, type Transaction } from '@sluice/database';
import { type ErasedPage, Features, type GroupFeature, groupJobId, JobControl, JobErasure } from '@sluice/jobs';
import { Bus } from '@sluice/runtime/queue';
import { armsOf, type Design, judgePlacesOf, placeOf, TRIALS_CHANNEL } from '../design.js';

const FORGOTTEN_PER_STEP = 20;

const ON_ERASED = statement(
  'mark_tried_calls_erased',
  `WITH commented AS (UPDATE job_feedback SET comment = NULL WHERE job_id = ANY($ids::text[]) AND comment IS NOT NULL)
   UPDATE trial_rows SET forgetting = 1 WHERE source_id = ANY($ids::text[]) AND forgetting = 0`,
);

const ERASE_ROWS = statement(
  'erase_trial_rows',
  'UPDATE trial_rows SET bodies = NULL, expected = NULL WHERE trial_id = $id AND bodies IS NOT NULL',
);

/** In no order, so that rows which wait for the upstream hold up no others. */
const LIST_TO_FORGET = statement<{ id: string; number: number; design: string; payer: string }>(
  'list_trial_rows_to_forget',
  `SELECT r.*, (SELECT design FROM trials WHERE id = r.id), (SELECT user_slug FROM groups WHERE id = r.id) AS payer
   FROM (SELECT trial_id AS id, number FROM trial_rows WHERE forgetting = 1 ORDER BY random() LIMIT ${FORGOTTEN_PER_STEP}) r`,
);

/** A line's text is at the upstream until its batch has been deleted there. */
const MARK_FORGOTTEN = statement<object>(
  'mark_trial_row_forgotten',
  `UPDATE trial_rows SET forgetting = 2 WHERE trial_id = $id AND number = $number
     AND NOT EXISTS (SELECT FROM open_attempts WHERE job_id = ANY($jobIds::text[]))
     AND NOT (EXISTS (SELECT FROM attempts WHERE job_id = ANY($jobIds::text[]) AND service = 'batch') AND EXISTS (
       SELECT FROM upstream_batches CROSS JOIN unnest(senders) AS sender
       WHERE next_at IS NOT NULL AND stage IN ('settling', 'deleting') AND split_part(sender, '/', 2) = $payer
     )) RETURNING true`,
);

const FIND_OF_USER = statement<object>(
  'find_trial_row_to_forget',
  'SELECT true FROM trial_rows WHERE forgetting = 1 AND source_user = $user LIMIT 1',
);

/** How trials join the engine. A trial's copies of a stored call go when that call is erased, for whatever reason. */
@Injectable()
export class TrialFeature implements GroupFeature {
  constructor(
    features: Features,
    private readonly database: Database,
    private readonly control: JobControl,
    private readonly jobs: JobErasure,
    private readonly bus: Bus,
  ) {
    features.join('trial', this);
  }

  /** A trial counts its open jobs when it looks. */
  readonly onEnded = (): void => undefined;

  wake(transaction: Transaction): void {
    transaction.afterCommit(() => this.bus.publish(TRIALS_CHANNEL, ''));
  }

  onErased(transaction: Transaction, ids: string[]): void {
    if (ids.length > 0) transaction.send(ON_ERASED, { ids });
  }

  /** Its figures stay until its record goes. */
  erase(transaction: Transaction, { id, erasing, hasMoreJobs }: ErasedPage): Promise<boolean> {
    if (!hasMoreJobs && erasing & PART.prompt) transaction.send(ERASE_ROWS, { id });
    return Promise.resolve(!hasMoreJobs);
  }

  /** One step. True if there may be more that need not wait. */
  async forget(): Promise<boolean> {
    let forgotten = 0;
    for (const { id, number, design: text, payer } of await this.database.query(LIST_TO_FORGET)) {
      const design = JSON.parse(text) as Design;
      const jobIds = Array.from({ length: armsOf(design) }, (_, arm) => [
        placeOf(design, number, arm),
        ...judgePlacesOf(design, number, arm),
      ])
        .flat()
        .map((place) => groupJobId(id, place));
      await this.control.cancel(jobIds, 'The job was cancelled, because the call that it repeats was being erased.');
      await this.jobs.erase(jobIds, PART.content, { sparesDeadLetters: false });
      forgotten += (await this.database.query(MARK_FORGOTTEN, { id, number, jobIds, payer })).length;
    }
    return forgotten > 0;
  }

  async hasCopiesOf({ user }: ErasureScope): Promise<boolean> {
    return (await this.database.query(FIND_OF_USER, { user })).length > 0;
  }
}
