import { Body, Delete, Get, Param, Put, Query } from '@nestjs/common';
import {
  type Deletion,
  deletionSchema,
  type List,
  listSchema,
  modelNameSchema,
  type PageQuery,
  pageQuerySchema,
  type RouteDefinition,
  routeDefinitionSchema,
  routeSchema,
  type RouteView,
} from '@sluice/contracts';
import { Routes } from '@sluice/routing';
import { AdminController, Answers } from '../http/openapi.js';

const nameParam = { schema: modelNameSchema };

@AdminController('routes', 'routes')
export class RoutesController {
  constructor(private readonly routes: Routes) {}

  @Put(':name')
  @Answers('Create or replace a route', routeSchema)
  put(
    @Param('name', nameParam) name: string,
    @Body({ schema: routeDefinitionSchema }) definition: RouteDefinition,
  ): Promise<RouteView> {
    return this.routes.put(name, definition);
  }

  @Get(':name')
  @Answers('Read a route', routeSchema)
  get(@Param('name', nameParam) name: string): Promise<RouteView> {
    return this.routes.get(name);
  }

  @Delete(':name')
  @Answers('Remove a route', deletionSchema)
  async remove(@Param('name', nameParam) name: string): Promise<Deletion> {
    await this.routes.remove(name);
    return { id: name, object: 'route', deleted: true };
  }

  @Get()
  @Answers('List routes', listSchema(routeSchema))
  list(@Query({ schema: pageQuerySchema }) query: PageQuery): Promise<List<RouteView>> {
    return this.routes.list(query);
  }
}
