import { applyDecorators, Body, Get, Param, Patch, Post, Query, Req } from '@nestjs/common';
import { ContentAccess } from '@sluice/access';
import {
  type BatchCap,
  batchCapSchema,
  type FileTrialInput,
  fileTrialSchema,
  type List,
  listSchema,
  modelNameSchema,
  type Reach,
  type RoutePeriod,
  routePeriodSchema,
  type RouteResults,
  routeResultsSchema,
  type RouteTrialInput,
  routeTrialSchema,
  slugSchema,
  type Suggestions,
  suggestionsSchema,
  type TrialEstimate,
  trialEstimateSchema,
  type TrialListQuery,
  trialListQuerySchema,
  trialRowSchema,
  type TrialRowsQuery,
  trialRowsQuerySchema,
  type TrialRowView,
  trialSchema,
  type TrialView,
} from '@sluice/contracts';
import { type Reader, RouteReports, TrialContents, TrialQueries, Trials } from '@sluice/trials';
import type { FastifyRequest } from 'fastify';
import { KeyUsers } from '../admin/work/key-users.js';
import { Audited, ChangesNothing, ShowsContent, StartsWork } from '../http/access/audit-trail.js';
import { CurrentReach } from '../http/access/authentication.js';
import { ContentFilter } from '../http/access/content-filter.js';
import { Allow } from '../http/access/roles.js';
import { LargeList, Report } from '../http/answers/read-turns.js';
import { AdminController, Answers } from '../http/openapi.js';

const [keyParam, nameParam] = [{ schema: slugSchema }, { schema: modelNameSchema }];

/** By the request's own reach, so it is taken before the request becomes a key's. */
function readerOf({ actor, reach }: FastifyRequest, access: ContentAccess): Reader {
  const isInReach = (owner: { user: string; department: string }): boolean =>
    reach.user === undefined ? (reach.departments?.includes(owner.department) ?? true) : reach.user === owner.user;
  return { reach, mayRead: (owner) => isInReach(owner) && access.mayRead(actor, owner) };
}

function ChangesTrial(summary: string): MethodDecorator {
  return applyDecorators(
    Allow('manager', 'member'),
    Audited((find, { id = '' }, reach) => find(TrialQueries).get(id, reach)),
    Answers(summary, trialSchema),
  );
}

@AdminController('trials', 'trials')
export class AdminTrialsController {
  constructor(
    private readonly trials: Trials,
    private readonly queries: TrialQueries,
    private readonly contents: TrialContents,
    private readonly filter: ContentFilter,
    private readonly access: ContentAccess,
  ) {}

  @Get()
  @LargeList()
  @Allow('finance', 'manager', 'member')
  @Answers('List trials, newest first', listSchema(trialSchema))
  list(
    @Query({ schema: trialListQuerySchema }) query: TrialListQuery,
    @CurrentReach() reach: Reach,
  ): Promise<List<TrialView>> {
    return this.queries.list(query, reach);
  }

  @Get(':id')
  @Allow('finance', 'manager', 'member')
  @Answers("Read a trial's figures", trialSchema)
  get(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<TrialView> {
    return this.queries.get(id, reach);
  }

  @Get(':id/rows')
  @LargeList()
  @Allow('manager', 'member')
  @ShowsContent()
  @Answers("Read a trial's prompts and answers. The look goes into the audit log", listSchema(trialRowSchema))
  async rows(
    @Param('id') id: string,
    @Query({ schema: trialRowsQuerySchema }) query: TrialRowsQuery,
    @Req() http: FastifyRequest,
  ): Promise<List<TrialRowView>> {
    const trial = await this.queries.row(id, http.reach);
    this.filter.clearFor(http, { user: trial.userSlug, department: trial.department });
    return this.contents.list(trial, query, readerOf(http, this.access).mayRead);
  }

  @Patch(':id')
  @ChangesTrial("Change a trial's spending cap")
  setCap(
    @Param('id') id: string,
    @Body({ schema: batchCapSchema }) cap: BatchCap,
    @CurrentReach() reach: Reach,
  ): Promise<TrialView> {
    return this.trials.setCap(id, cap.max_cost_usd, reach);
  }

  @Post(':id/cancel')
  @ChangesTrial('Cancel a trial')
  cancel(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<TrialView> {
    return this.trials.cancel(id, reach);
  }

  @Post(':id/pause')
  @ChangesTrial('Pause a trial')
  pause(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<TrialView> {
    return this.trials.setPaused(id, true, reach);
  }

  @Post(':id/resume')
  @ChangesTrial('Resume a trial')
  resume(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<TrialView> {
    return this.trials.setPaused(id, false, reach);
  }
}

@AdminController('keys/:id', "work at a key's expense")
export class TrialStartsController {
  constructor(
    private readonly keyUsers: KeyUsers,
    private readonly trials: Trials,
    private readonly access: ContentAccess,
  ) {}

  @Post('trials')
  @Allow('manager', 'member')
  @StartsWork()
  @Answers('Start a trial on an uploaded file', trialSchema)
  async onFile(
    @Param('id', keyParam) id: string,
    @Body({ schema: fileTrialSchema }) input: FileTrialInput,
    @Req() http: FastifyRequest,
  ): Promise<TrialView> {
    await this.keyUsers.actAs(id, http);
    return this.trials.start(input, http.caller, http.reach, {});
  }

  @Post('trials/estimate')
  @Allow('manager', 'member')
  @ChangesNothing()
  @Answers('Estimate a trial on an uploaded file', trialEstimateSchema)
  async estimateFile(
    @Param('id', keyParam) id: string,
    @Body({ schema: fileTrialSchema }) input: FileTrialInput,
    @Req() http: FastifyRequest,
  ): Promise<TrialEstimate> {
    await this.keyUsers.actAs(id, http);
    return this.trials.estimate(input, http.caller, {});
  }

  @Post('route-trials')
  @Allow('manager', 'member')
  @StartsWork()
  @Answers("Start a trial on those of a route's stored calls that you may read", trialSchema)
  async onRoute(
    @Param('id', keyParam) id: string,
    @Body({ schema: routeTrialSchema }) input: RouteTrialInput,
    @Req() http: FastifyRequest,
  ): Promise<TrialView> {
    const reader = readerOf(http, this.access);
    await this.keyUsers.actAs(id, http);
    return this.trials.start(input, http.caller, http.reach, { reader });
  }

  @Post('route-trials/estimate')
  @Allow('manager', 'member')
  @ChangesNothing()
  @Answers("Estimate a trial on a route's stored calls", trialEstimateSchema)
  async estimateRoute(
    @Param('id', keyParam) id: string,
    @Body({ schema: routeTrialSchema }) input: RouteTrialInput,
    @Req() http: FastifyRequest,
  ): Promise<TrialEstimate> {
    const reader = readerOf(http, this.access);
    await this.keyUsers.actAs(id, http);
    return this.trials.estimate(input, http.caller, { reader });
  }
}

@AdminController('routes/:name', 'routes')
export class RouteReportsController {
  constructor(
    private readonly reports: RouteReports,
    private readonly access: ContentAccess,
  ) {}

  @Get('suggestions')
  @Report()
  @Allow('manager', 'member')
  @Answers("Suggest cheaper models that have the features and the context that a route's calls used", suggestionsSchema)
  suggest(
    @Param('name', nameParam) route: string,
    @Query({ schema: routePeriodSchema }) { days }: RoutePeriod,
    @Req() http: FastifyRequest,
  ): Promise<Suggestions> {
    return this.reports.suggest({ route, days }, readerOf(http, this.access));
  }

  @Get('results')
  @Report()
  @Allow('finance', 'manager', 'member')
  @Answers("Show a route's cost, failures and scores by model", routeResultsSchema)
  results(
    @Param('name', nameParam) route: string,
    @Query({ schema: routePeriodSchema }) { days }: RoutePeriod,
    @CurrentReach() reach: Reach,
  ): Promise<RouteResults> {
    return this.reports.results({ route, days }, reach);
  }
}
