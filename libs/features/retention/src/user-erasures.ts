import { Injectable } from '@nestjs/common';
import { BudgetRequests } from '@sluice/budgets';
import { Collections } from '@sluice/collections';
import { type ErasureScope, type ErasureView, notFound, now, type Reach } from '@sluice/contracts';
import { afterChange, Database, type Rows } from '@sluice/database';
import { AwayLines } from '@sluice/economy';
import { Files } from '@sluice/files';
import { GroupErasure, JobErasure, Refusals } from '@sluice/jobs';
import { EventErasure } from '@sluice/notify/webhooks';
import { MeasuredPrompts } from '@sluice/routing';
import { Log } from '@sluice/telemetry';
import { KeptAnswers } from '@sluice/access';
import { TrialFeature } from '@sluice/trials';

const USERS_AT_ONCE = 10;

/** Erases all that a user has sent or been answered, on request. It is stored, so that it outlasts any crash. */
@Injectable()
export class UserErasures {
  /** How many open erasures the next step passes over. Some wait for days for the upstream, and must hold up no others. */
  private passedOver = 0;

  constructor(
    private readonly database: Database,
    private readonly jobs: JobErasure,
    private readonly groups: GroupErasure,
    private readonly events: EventErasure,
    private readonly refusals: Refusals,
    private readonly files: Files,
    private readonly awayLines: AwayLines,
    private readonly measuredPrompts: MeasuredPrompts,
    private readonly keptAnswers: KeptAnswers,
    private readonly budgetRequests: BudgetRequests,
    private readonly trials: TrialFeature,
    private readonly collections: Collections,
    private readonly log: Log,
  ) {}

  /** A manager's request covers only what the user did in that manager's departments. It adds to one that is under way. */
  async request(userSlug: string, reach: Reach): Promise<ErasureView> {
    const open = await this.database.prisma.erasure.findUnique({ where: { userSlug, finishedAt: null } });
    const isOfAll = reach.of !== 'departments' || open?.departments.length === 0;
    const departments = isOfAll ? [] : [...new Set([...reach.departments, ...(open?.departments ?? [])])];
    const at = now();
    afterChange(() => this.log.withdrawal({ kind: 'user_erased', at: at.toISOString(), user: userSlug, departments }));
    return this.view(await this.store(userSlug, departments, at));
  }

  /** After a restore. False if the database already has this request, or a later one. */
  async repeat(userSlug: string, departments: string[], at: Date): Promise<boolean> {
    const known = await this.database.prisma.erasure.findUnique({ where: { userSlug } });
    if (known && known.requestedAt >= at) return false;
    const open = known?.finishedAt === null ? known.departments : undefined;
    const isOfAll = departments.length === 0 || open?.length === 0;
    await this.store(userSlug, isOfAll ? [] : [...new Set([...departments, ...(open ?? [])])], at);
    return true;
  }

  private store(userSlug: string, departments: string[], requestedAt: Date): Promise<Rows.Erasure> {
    const values = { userSlug, departments, requestedAt, afterJobId: '', finishedAt: null };
    return this.database.prisma.erasure.upsert({ where: { userSlug }, create: values, update: values });
  }

  async get(userSlug: string): Promise<ErasureView> {
    const row = await this.database.prisma.erasure.findUnique({ where: { userSlug } });
    if (!row) throw notFound('erasure', userSlug);
    return this.view(row);
  }

  /** True if there is more that need not wait. */
  async step(): Promise<boolean> {
    const open = await this.database.prisma.erasure.findMany({
      where: { finishedAt: null },
      orderBy: { requestedAt: 'asc' },
      skip: this.passedOver,
      take: USERS_AT_ONCE,
    });
    let hasMore = false;
    for (const erasure of open) hasMore = (await this.advance(erasure)) || hasMore;
    if (!hasMore) this.passedOver = open.length < USERS_AT_ONCE ? 0 : this.passedOver + USERS_AT_ONCE;
    return hasMore;
  }

  private async advance(erasure: Rows.Erasure): Promise<boolean> {
    const { userSlug, requestedAt, afterJobId } = erasure;
    const scope = scopeOf(erasure);
    const ids = await this.jobs.idsOf(scope, afterJobId);
    await this.jobs.cancelAndErase(ids, "The job was cancelled, because its user's content was being erased.");
    const areGroupsGone = await this.groups.eraseOf(scope);
    // Asked first, so that what such a call has left is among the files.
    const mayGetMedia = await this.jobs.hasMediaCallOf(scope);
    const areFilesGone = (await this.files.discardAllOf(scope)) && !mayGetMedia;
    await this.measuredPrompts.eraseOf(userSlug);
    await this.budgetRequests.eraseNotesOf(scope);
    await this.refusals.eraseOf(scope);
    await this.keptAnswers.eraseOf(userSlug);
    await this.trials.forget();
    const areCopiesGone = !(await this.trials.hasCopiesOf(scope));
    const isAllGone = [areGroupsGone, areCopiesGone, areFilesGone, await this.collections.eraseOf(scope)].every(
      Boolean,
    );
    const isDone = ids.length === 0 && isAllGone && !(await this.awayLines.hasAnyOf(scope));
    // Last, since the work that this erasure has cancelled has events too.
    if (isDone) await this.events.eraseOf(scope);
    // A newer request starts from the beginning, and must not be marked with this one's progress.
    await this.database.prisma.erasure.updateMany({
      where: { userSlug, requestedAt },
      data: { afterJobId: ids.at(-1), finishedAt: isDone ? now() : null },
    });
    return ids.length > 0;
  }

  private async view(erasure: Rows.Erasure): Promise<ErasureView> {
    const left = await this.awayLines.leftOf(scopeOf(erasure));
    return {
      id: erasure.userSlug,
      object: 'erasure',
      requested_at: erasure.requestedAt.toISOString(),
      finished_at: erasure.finishedAt?.toISOString() ?? null,
      left_at_upstream: left.map(({ remoteId, submittedAt }) => ({
        upstream_batch_id: remoteId,
        sent_at: submittedAt.toISOString(),
      })),
    };
  }
}

function scopeOf({ userSlug, departments, requestedAt }: Rows.Erasure): ErasureScope {
  return { user: userSlug, departments: departments.length > 0 ? departments : undefined, until: requestedAt };
}
