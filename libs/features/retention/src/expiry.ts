import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { EmbeddingJobs } from '@sluice/collections';
import { type Cutoff, nowMs, PART, REFUSAL_DAYS, type Retention } from '@sluice/contracts';
import { Database, statement, takeDuty } from '@sluice/database';
import { Files } from '@sluice/files';
import { Policies } from '@sluice/identity';
import { GroupErasure, JobErasure, Refusals } from '@sluice/jobs';
import { MeasuredPrompts } from '@sluice/routing';
import { Routine } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { Deliveries, EventErasure } from '@sluice/notify/webhooks';
import { TrialFeature } from '@sluice/trials';
import { UserErasures } from './user-erasures.js';

const LOOK_EVERY_MS = 2000;
/** What has only grown old can wait longer than what somebody has asked to erase. */
const LOOKS_FOR_EACH_EXPIRY = 3;
const BETWEEN_STEPS_MS = 20;
const DAY_MS = 86_400_000;

const LIST_DEPARTMENTS = statement<{ slug: string }>('list_departments', 'SELECT slug FROM departments ORDER BY slug');

/** An event has its job's labels, so it must not outlast the job. */
function eventDays({ deliveries_days: deliveries, jobs_days: jobs }: Retention): number | null {
  return deliveries === null || jobs === null ? (deliveries ?? jobs) : Math.min(deliveries, jobs);
}

/** Removes what has been kept for long enough, in steps that are too small to hold up any job. */
@Injectable()
export class Expiry implements OnModuleDestroy {
  private readonly routine: Routine;
  private hasMore = false;
  private hasMoreOld = false;
  private looks = 0;
  private steps = 0;

  constructor(
    private readonly database: Database,
    private readonly policies: Policies,
    private readonly jobs: JobErasure,
    private readonly groups: GroupErasure,
    private readonly refusals: Refusals,
    private readonly files: Files,
    private readonly deliveries: Deliveries,
    private readonly events: EventErasure,
    private readonly measuredPrompts: MeasuredPrompts,
    private readonly userErasures: UserErasures,
    private readonly trials: TrialFeature,
    private readonly embeddingJobs: EmbeddingJobs,
    log: Log,
  ) {
    this.routine = new Routine('Removing expired content', log, () => this.step());
  }

  start(): void {
    this.routine.every(LOOK_EVERY_MS);
  }

  onModuleDestroy(): Promise<void> {
    return this.routine.stop();
  }

  private async step(): Promise<void> {
    if (!(await takeDuty(this.database, 'expire', LOOK_EVERY_MS * 0.9)) && !this.hasMore) return;
    if (this.hasMoreOld || this.looks++ % LOOKS_FOR_EACH_EXPIRY === 0) this.hasMoreOld = await this.expireOld();
    this.hasMore = [this.hasMoreOld, await this.userErasures.step(), await this.groups.step()].includes(true);
    if (this.hasMore) this.routine.within(BETWEEN_STEPS_MS);
  }

  /** True if there may be more. */
  private async expireOld(): Promise<boolean> {
    const slugs = (await this.database.query(LIST_DEPARTMENTS)).map(({ slug }) => slug);
    // A step is full before it reaches the last departments, so they take turns at being first.
    const first = this.steps++ % slugs.length;
    const departments = [...slugs.slice(first), ...slugs.slice(0, first)];
    const cutoffs = (daysOf: (retention: Retention) => number | null, among = departments): Cutoff[] =>
      among.flatMap((department) => {
        const days = daysOf(this.policies.retentionOf(department));
        return days === null ? [] : [{ department, before: new Date(nowMs() - days * DAY_MS) }];
      });
    const parts = [
      [PART.prompt, cutoffs((retention) => (retention.erase_on_delivery ? 0 : retention.prompts_days))],
      [PART.result, cutoffs((retention) => retention.results_days)],
      [PART.record, cutoffs((retention) => retention.jobs_days)],
    ] as const;

    const more: boolean[] = [];
    for (const [part, due] of parts) {
      more.push(await this.jobs.expire(due, part));
      await this.groups.markDue(due, part);
    }
    await this.files.expire(cutoffs((retention) => retention.files_days));
    // Deliveries to admins' webhooks belong to no department, and follow the default.
    more.push(await this.deliveries.expire(cutoffs((retention) => retention.deliveries_days, [...departments, ''])));
    more.push(await this.refusals.expire(cutoffs((retention) => retention.jobs_days ?? REFUSAL_DAYS)));
    more.push(await this.measuredPrompts.expire(), await this.trials.forget(), await this.embeddingJobs.expire());
    more.push(await this.events.expire(cutoffs(eventDays)));
    return more.includes(true);
  }
}
