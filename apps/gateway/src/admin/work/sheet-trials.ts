import { Injectable } from '@nestjs/common';
import { SheetBatches } from '@sluice/batches';
import { type SheetRecipe, type SheetTrial, TRIAL_ROWS } from '@sluice/contracts';
import { newId } from '@sluice/database';
import { DeliveredContent } from '@sluice/retention';
import { answerCells, type Asking, type Result, textOfCell, type Values } from '@sluice/sheets';
import type { FastifyReply } from 'fastify';
import { JobWaits } from '../../calls/job-waits.js';
import { Submissions } from '../../calls/submissions.js';
import { SheetWork } from './sheet-work.js';

const TRIAL_MS = 120_000;

/** Runs a sheet's first rows at once, as ordinary jobs, so that a prompt can be judged before the whole is paid for. */
@Injectable()
export class SheetTrials {
  constructor(
    private readonly sheets: SheetBatches,
    private readonly work: SheetWork,
    private readonly submissions: Submissions,
    private readonly waits: JobWaits,
    private readonly delivered: DeliveredContent,
  ) {}

  async run(fileId: string, recipe: SheetRecipe, reply: FastifyReply): Promise<SheetTrial> {
    const { caller, reach, headers } = reply.request;
    const prompts: { line: number; values: Values }[] = [];
    const { titles, asking } = await this.work.run(caller.department, async () => {
      const { table, asking: made } = await this.sheets.prompted(fileId, recipe, reach);
      for await (const prompt of table.prompts(TRIAL_ROWS)) prompts.push(prompt);
      return { titles: table.newTitles, asking: made };
    });
    // One key cannot name several jobs.
    delete headers['idempotency-key'];
    const rows = prompts.map(async ({ line, values }) => {
      const answer = answerCells(await this.ask(asking, values, reply), asking);
      return { line, cells: [...values.values(), ...answer.map(textOfCell)] };
    });
    return { columns: [...asking.variables, ...titles], rows: await Promise.all(rows) };
  }

  private async ask(
    { endpoint, bodyOf }: Asking,
    values: Values,
    reply: FastifyReply,
  ): Promise<Omit<Result, 'custom_id'>> {
    const bodyText = JSON.stringify(bodyOf(values));
    const options = { id: newId('job_'), pool: 'realtime', budgetPolicy: 'fail', timeoutMs: TRIAL_MS } as const;
    const id = await this.submissions.submit(
      reply.request,
      { endpoint, body: JSON.parse(bodyText), bodyText },
      options,
    );
    const { summary, result } = await this.waits.get(id, TRIAL_MS, reply);
    this.delivered.job(summary, reply.raw);
    return {
      cost_usd: summary.cost_usd,
      response: result === null ? null : { status_code: 200, body: JSON.parse(result) },
      error: result === null ? (summary.error ?? { message: 'The answer did not come in time.' }) : null,
    };
  }
}
