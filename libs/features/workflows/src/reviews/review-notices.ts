import { Injectable } from '@nestjs/common';
import { quote } from '@sluice/contracts';
import { newId, RowSet, statement, type Transaction } from '@sluice/database';
import { ERASED_PER_STEP } from '@sluice/jobs';
import { MailOutbox } from '@sluice/notify/mail';
import { stepOf } from '../state/run-items.js';
import type { ItemId } from '../state/wakeups.js';

/** To one reviewer, about the runs of one department. */
const MAILS_PER_HOUR = 20;

/** Beyond so many that are open, a user's reviews come after everyone else's, so that nobody can bury a reviewer's list. */
const FIRST_TIER = 20;

export interface NewReview extends ItemId {
  reviewer: string;
}

const REVIEWS = new RowSet<NewReview & { id: string }>({
  id: ['text', 'id'],
  step: ['text', 'step'],
  item: ['int', 'item'],
  round: ['int', 'round'],
  reviewer: ['text', 'reviewer'],
});

/** Whoever has yet to answer what this run has mailed them about will find the rest in their list. */
const ADD = statement<{ reviewer: string; step: string }>(
  'add_run_reviews',
  `WITH given AS (SELECT * FROM ${REVIEWS.as('new')}), known AS MATERIALIZED (
     SELECT reviewer, (
       SELECT count(*) FROM run_reviews r WHERE r.reviewer = each.reviewer AND is_open AND id < 'review_1' AND asker = $user
     ) AS count FROM (SELECT DISTINCT reviewer FROM given) each
   ), new AS (
     SELECT 'review_' || (count + row_number() OVER (PARTITION BY reviewer ORDER BY id) > ${FIRST_TIER})::int || id AS id, step, item, round, reviewer
     FROM given JOIN known USING (reviewer)
   ), mailed AS (
     SELECT * FROM (SELECT DISTINCT ON (reviewer) id, reviewer, step FROM new ORDER BY reviewer, id) first
     WHERE (
       SELECT count(*) FILTER (WHERE mailed_at > now() - interval '1 hour') < ${MAILS_PER_HOUR} AND count(*) FILTER (WHERE run_id = $runId AND is_open) = 0
       FROM run_reviews WHERE reviewer = first.reviewer AND mailed_at > now() - interval '1 day' AND department = $department
     )
   ), added AS (
     INSERT INTO run_reviews (run_id, asker, department, ${REVIEWS.names}, mailed_at)
     SELECT $runId, $user, $department, *, CASE WHEN id IN (SELECT id FROM mailed) THEN now() END FROM new
   ) SELECT reviewer, step FROM mailed`,
);

const WAITS = new RowSet<ItemId>({ step: ['text', 'step'], item: ['int', 'item'], round: ['int', 'round'] });
const CLOSE = statement(
  'close_run_reviews',
  `UPDATE run_reviews SET is_open = false WHERE ctid = ANY(ARRAY(
     SELECT r.ctid FROM ${WAITS.as('closed')} CROSS JOIN LATERAL (
       SELECT ctid FROM run_reviews WHERE run_id = $runId AND step = closed.step AND item = closed.item AND round = closed.round OFFSET 0
     ) r
   ))`,
);
const CLOSE_ALL = statement(
  'close_all_run_reviews',
  'UPDATE run_reviews SET is_open = false WHERE run_id = $runId AND is_open',
);

const REMOVE = statement<object>(
  'remove_run_reviews',
  `DELETE FROM run_reviews WHERE ctid = ANY(ARRAY(SELECT ctid FROM run_reviews WHERE run_id = $runId LIMIT ${ERASED_PER_STEP})) RETURNING true`,
);

/** Erases a page of a run's reviews. True once all are gone. */
export async function eraseReviews(transaction: Transaction, runId: string): Promise<boolean> {
  return (await transaction.query(REMOVE, { runId })).length < ERASED_PER_STEP;
}

/** Puts waits on their reviewers' lists, and tells them. A mail has no word of the message, since erasure could not reach that. */
@Injectable()
export class ReviewNotices {
  constructor(private readonly mail: MailOutbox) {}

  async add(
    transaction: Transaction,
    {
      id: runId,
      department,
      user,
      workflow,
    }: { id: string; department: string; user: string; workflow: string | null },
    reviews: NewReview[],
  ): Promise<void> {
    if (reviews.length === 0) return;
    const rows = REVIEWS.values(reviews.map((review) => ({ ...review, id: newId('') })));
    for (const { reviewer, step } of await transaction.query(ADD, { runId, user, department, ...rows })) {
      const what = workflow === null ? 'A workflow' : `The workflow ${quote(workflow)}`;
      this.mail.add(transaction, {
        to: [reviewer],
        subject: `${user} asks for your review`,
        text: `${what} waits for your answer at its step ${quote(stepOf(step))}. It is run by ${user}, as ${runId}.\n\nAnswer on the Reviews page of Sluice's console.${this.mail.linkTo(`reviews?run=${runId}`)}`,
      });
    }
  }

  close(transaction: Transaction, runId: string, waits: ItemId[]): void {
    if (waits.length > 0) transaction.send(CLOSE, { runId, ...WAITS.values(waits) });
  }

  closeAll(transaction: Transaction, runId: string): void {
    transaction.send(CLOSE_ALL, { runId });
  }
}
