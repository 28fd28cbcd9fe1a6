import { Injectable } from '@nestjs/common';
import { conflict, couldBeId, type FeedbackInput, type FeedbackView, notFound, type Reach } from '@sluice/contracts';
import { Database, rowsOf, statement } from '@sluice/database';

/** Under the lock that an erasure takes, so that no comment outlives it. */
const LOCK_JOB = statement('lock_job_for_feedback', 'SELECT FROM jobs WHERE id = $id FOR KEY SHARE');

const PUT = statement<{ score: number; comment: string | null }>(
  'put_job_feedback',
  `INSERT INTO job_feedback (job_id, score, comment) SELECT id, $score, CASE WHEN erased = 0 THEN $comment END FROM ended_jobs WHERE id = $id
   ON CONFLICT (job_id) DO UPDATE SET score = excluded.score, comment = excluded.comment RETURNING score, comment`,
);

function feedbackView(id: string, { score, comment }: { score: number; comment: string | null }): FeedbackView {
  return { object: 'feedback', job_id: id, score, comment: JSON.parse(comment ?? 'null') as string | null };
}

/** The scores that programs give their jobs' answers. A job has one, which a later one replaces. */
@Injectable()
export class JobFeedback {
  constructor(private readonly database: Database) {}

  async put(id: string, { score, comment }: FeedbackInput, reach: Reach): Promise<FeedbackView> {
    await this.assertFound(id, reach);
    const [stored] = await this.database.transaction((transaction) => {
      transaction.send(LOCK_JOB, { id });
      return transaction.query(PUT, { id, score, comment: comment ? JSON.stringify(comment) : null });
    });
    if (!stored) throw conflict('job_not_finished', 'The job has not ended, so it has no answer to score.');
    return feedbackView(id, stored);
  }

  async get(id: string, reach: Reach): Promise<FeedbackView> {
    await this.assertFound(id, reach);
    const stored = await this.database.prisma.jobFeedback.findUnique({ where: { jobId: id } });
    if (!stored) throw notFound('feedback', id);
    return feedbackView(id, stored);
  }

  private async assertFound(id: string, reach: Reach): Promise<void> {
    if (!couldBeId(id) || (await this.database.prisma.job.count({ where: { id, ...rowsOf(reach) } })) === 0)
      throw notFound('job', id);
  }
}
