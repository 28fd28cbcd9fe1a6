import { Injectable } from '@nestjs/common';
import { type Asker, SheetBatches } from '@sluice/batches';
import type { SheetRecipe, SheetTrial } from '@sluice/contracts';
import { newId } from '@sluice/database';
import { DeliveredContent } from '@sluice/retention';
import { yieldIfDue } from '@sluice/runtime';
import { answerCells, type AnswerShape, type Result, textOfCell } from '@sluice/sheets';
import type { FastifyReply } from 'fastify';
import { hash } from 'node:crypto';
import { JobWaits } from '../../calls/job-waits.js';
import { Submissions } from '../../calls/submissions.js';
import { hangUpOf } from '../../http/requests/hang-up.js';
import { refuseSheet } from './sheet-errors.js';
import { idempotencyKeyIn } from '../../http/requests/request-headers.js';

const TRIAL_MS = 120_000;

export function askerOf(reply: FastifyReply): Asker {
  const { caller, reach } = reply.request;
  return { caller, reach, signal: hangUpOf(reply) };
}

/** Runs a sheet's first rows at once, as ordinary jobs, so that a prompt can be judged before the whole is paid for. */
@Injectable()
export class SheetTrials {
  constructor(
    private readonly sheets: SheetBatches,
    private readonly submissions: Submissions,
    private readonly waits: JobWaits,
    private readonly delivered: DeliveredContent,
  ) {}

  async run(fileId: string, recipe: SheetRecipe, reply: FastifyReply): Promise<SheetTrial> {
    const { headers } = reply.request;
    const { shape, columns, rows } = await this.sheets.firstRequests(fileId, recipe, askerOf(reply)).catch(refuseSheet);
    const key = idempotencyKeyIn(reply.request);
    const submitted = [];
    for (const { bodyText, ...row } of rows) {
      await yieldIfDue();
      // One key cannot name several jobs.
      if (key !== undefined) headers['idempotency-key'] = hash('sha256', `${key} ${fileId} ${row.line}`);
      submitted.push({ ...row, id: await this.submit(shape, bodyText, reply) });
    }
    const answered = submitted.map(async ({ line, cells, id }) => {
      const answer = answerCells(await this.resultOf(id, reply), shape);
      return { line, cells: [...cells, ...answer.map(textOfCell)] };
    });
    return { columns, rows: await Promise.all(answered) };
  }

  private submit({ endpoint }: AnswerShape, bodyText: string, { request }: FastifyReply): Promise<string> {
    const options = { id: newId('job_'), pool: 'realtime', budgetPolicy: 'fail', timeoutMs: TRIAL_MS } as const;
    // Checked as the batch's lines will be, which lets the batch reuse the answer.
    return this.submissions.submit(
      request,
      { endpoint, body: JSON.parse(bodyText), bodyText },
      { ...options, validateOutput: true },
    );
  }

  private async resultOf(id: string, reply: FastifyReply): Promise<Omit<Result, 'custom_id'>> {
    const { summary, result } = await this.waits.get(id, TRIAL_MS, reply);
    this.delivered.job(summary, reply.raw);
    return {
      cost_usd: summary.cost_usd,
      response: result === null ? null : { status_code: 200, body: JSON.parse(result) },
      error: result === null ? (summary.error ?? { message: 'The answer did not come in time.' }) : null,
    };
  }
}
