import { Body, Delete, Get, Param, Put, Query } from '@nestjs/common';
import {
  type Deletion,
  deletionSchema,
  type LimitAddress,
  limitAddressSchema,
  type Limits,
  limitsSchema,
  type List,
  listSchema,
  notFound,
  orView,
  type PageQuery,
  pageQuerySchema,
  rateLimitSchema,
  type RateLimitView,
  type Reach,
} from '@sluice/contracts';
import { Directory } from '@sluice/identity';
import { Routes } from '@sluice/routing';
import { RateLimits } from '@sluice/jobs/throttling';
import { UpstreamKeys } from '@sluice/upstream';
import { Audited } from '../../http/access/audit-trail.js';
import { CurrentReach } from '../../http/access/authentication.js';
import { AdminController, Answers } from '../../http/openapi.js';

const addressParams = { schema: limitAddressSchema };

@AdminController('rate-limits', 'queues and limits')
export class RateLimitsController {
  constructor(
    private readonly limits: RateLimits,
    private readonly directory: Directory,
    private readonly routes: Routes,
    private readonly upstreams: UpstreamKeys,
  ) {}

  @Put(':scope/:subject')
  @Audited(
    async (find, { scope = '', subject = '' }) =>
      find(RateLimits).find(`${scope}/${scope === 'model' ? await find(Routes).modelId(subject) : subject}`),
    (limit) => (limit?.requests_per_minute ?? limit?.tokens_per_minute ?? limit?.max_concurrent) !== undefined,
  )
  @Answers('Limit requests, tokens or concurrency across all workers. Work over a limit waits', rateLimitSchema)
  async put(
    @Param(addressParams) address: LimitAddress,
    @Body({ schema: orView(limitsSchema, limitsSchema, rateLimitSchema) }) limits: Limits,
    @CurrentReach() reach: Reach,
  ): Promise<RateLimitView> {
    return this.limits.put({ ...address, subject: await this.existingSubject(address, reach) }, limits);
  }

  @Delete(':scope/:subject')
  @Audited((find, { scope = '', subject = '' }) => find(RateLimits).find(`${scope}/${subject}`))
  @Answers('Remove a limit, or forget a learned pace', deletionSchema)
  async remove(@Param(addressParams) address: LimitAddress): Promise<Deletion> {
    await this.limits.remove(address);
    return { id: `${address.scope}/${address.subject}`, object: 'rate_limit', deleted: true };
  }

  @Get(':scope/:subject')
  @Answers('Read a limit', rateLimitSchema)
  async get(@Param(addressParams) { scope, subject }: LimitAddress): Promise<RateLimitView> {
    const limit = await this.limits.find(`${scope}/${subject}`);
    if (!limit) throw notFound('rate limit', `${scope}/${subject}`);
    return limit;
  }

  @Get()
  @Answers('List limits and learned paces', listSchema(rateLimitSchema))
  list(@Query({ schema: pageQuerySchema }) query: PageQuery): Promise<List<RateLimitView>> {
    return this.limits.list(query);
  }

  /** A limit on a misspelt name would limit nobody. */
  private async existingSubject({ scope, subject }: LimitAddress, reach: Reach): Promise<string> {
    if (scope === 'model') return this.routes.modelId(subject);
    if (scope === 'upstream') return (await this.upstreams.get(subject)).id;
    await this.directory.assertExists(scope, subject, reach);
    return subject;
  }
}
