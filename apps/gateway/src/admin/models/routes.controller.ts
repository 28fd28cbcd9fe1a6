import { Body, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import {
  type AdminExplainInput,
  adminExplainInputSchema,
  type Deletion,
  deletionSchema,
  type Explanation,
  explanationSchema,
  type List,
  listSchema,
  modelNameSchema,
  narrowToKey,
  orView,
  type PageQuery,
  pageQuerySchema,
  type Reach,
  type RouteDefinition,
  routeDefinitionSchema,
  routeSchema,
  type RouteView,
  withWarnings,
} from '@sluice/contracts';
import { Directory } from '@sluice/identity';
import { ModelSearch, Routes } from '@sluice/routing';
import { Submissions } from '../../calls/submissions.js';
import { CurrentReach } from '../../http/access/authentication.js';
import { AdminController, Answers } from '../../http/openapi.js';
import { Audited, ChangesNothing } from '../../http/access/audit-trail.js';
import { Allow } from '../../http/access/roles.js';

const nameParam = { schema: modelNameSchema };

@AdminController('routes', 'routes')
export class RoutesController {
  constructor(
    private readonly routes: Routes,
    private readonly submissions: Submissions,
    private readonly directory: Directory,
    private readonly models: ModelSearch,
  ) {}

  @Post('explain')
  @ChangesNothing()
  @Answers("Show the model, the rule and the hold that a user's request would get", explanationSchema)
  async explain(
    @Body({ schema: adminExplainInputSchema }) { user, key_id: keyId = '', ...input }: AdminExplainInput,
    @CurrentReach() reach: Reach,
  ): Promise<Explanation> {
    const { department } = await this.directory.user(user, 'user');
    const caller = { department, user, keyId };
    return this.submissions.explain(input, caller, narrowToKey(reach, caller));
  }

  @Put(':name')
  @Audited((find, { name = '' }) => find(Routes).get(name))
  @Answers('Create or replace a route', routeSchema)
  async put(
    @Param('name', nameParam) name: string,
    @Body({ schema: orView(routeDefinitionSchema, routeDefinitionSchema, routeSchema) }) definition: RouteDefinition,
  ): Promise<RouteView> {
    return withWarnings(await this.routes.put(name, definition), this.models.warningsForRoute(definition));
  }

  @Get(':name')
  @Answers('Read a route', routeSchema)
  get(@Param('name', nameParam) name: string): Promise<RouteView> {
    return this.routes.get(name);
  }

  @Delete(':name')
  @Audited((find, { name = '' }) => find(Routes).get(name))
  @Answers('Remove a route', deletionSchema)
  async remove(@Param('name', nameParam) name: string): Promise<Deletion> {
    await this.routes.remove(name);
    return { id: name, object: 'route', deleted: true };
  }

  @Get()
  @Allow('finance', 'manager', 'member')
  @Answers('List routes', listSchema(routeSchema))
  list(@Query({ schema: pageQuerySchema }) query: PageQuery): Promise<List<RouteView>> {
    return this.routes.list(query);
  }
}
