import { Get, Param, Query, Req } from '@nestjs/common';
import { ApiExcludeEndpoint } from '@nestjs/swagger';
import {
  type Caller,
  catalogueModelSchema,
  type CatalogueModelView,
  type CatalogueQuery,
  catalogueQuerySchema,
  type List,
  listSchema,
  type ModelPage,
  type ModelQuery,
  modelQuerySchema,
  modelSchema,
  type ModelView,
  offersSchema,
  toList,
} from '@sluice/contracts';
import { ModelDirectory, ModelSearch } from '@sluice/routing';
import type { FastifyRequest } from 'fastify';
import { CurrentCaller } from '../http/access/authentication.js';
import { Answers, CallersController } from '../http/openapi.js';
import { dialectOf } from '../http/paths.js';

@CallersController('', 'Calls')
export class ModelsController {
  constructor(
    private readonly models: ModelDirectory,
    private readonly catalogue: ModelSearch,
  ) {}

  @Get('models')
  @Answers('List the routes and models that can be asked for', listSchema(modelSchema))
  async list(@Query({ schema: modelQuerySchema }) query: ModelQuery, @Req() http: FastifyRequest): Promise<object> {
    if (dialectOf(http) === 'openrouter') return this.models.search(query, http.caller);
    // An entry in Codex's own list would replace its built-in instructions for that model. With none, it keeps them.
    const forCodex = query.client_version === undefined ? undefined : { models: [] };
    return { ...toList(await this.models.list(http.caller)), ...forCodex };
  }

  @Get('catalogue')
  @Answers(
    'Search the models that this key may use, with their prices, contexts and features',
    listSchema(catalogueModelSchema),
  )
  search(
    @Query({ schema: catalogueQuerySchema.omit({ key: true }) }) query: CatalogueQuery,
    @CurrentCaller() caller: Caller,
  ): Promise<List<CatalogueModelView>> {
    return this.catalogue.list(query, caller);
  }

  @Get('embeddings/models')
  @ApiExcludeEndpoint()
  listEmbedding(
    @Query({ schema: modelQuerySchema }) query: ModelQuery,
    @CurrentCaller() caller: Caller,
  ): Promise<ModelPage> {
    return this.models.search({ ...query, output_modalities: 'embeddings' }, caller);
  }

  /** OpenRouter's path for one model. */
  @Get('model/*')
  @ApiExcludeEndpoint()
  async getWrapped(@Param('*') id: string, @CurrentCaller() caller: Caller): Promise<object> {
    return { data: await this.models.get(id, caller) };
  }

  @Get('models/:id')
  @Answers('Read one route or model', modelSchema)
  get(@Param('id') id: string, @CurrentCaller() caller: Caller): Promise<ModelView> {
    return this.models.get(id, caller);
  }

  @Get('models/:author/:name/endpoints')
  @Answers('List the providers that offer a model', offersSchema)
  async offers(
    @Param('author') author: string,
    @Param('name') name: string,
    @CurrentCaller() caller: Caller,
  ): Promise<object> {
    return { data: await this.models.offers(`${author}/${name}`, caller) };
  }

  /** Some clients do not escape the slashes in a model's id. */
  @Get('models/*')
  @ApiExcludeEndpoint()
  getUnescaped(@Param('*') id: string, @CurrentCaller() caller: Caller): Promise<ModelView> {
    return this.get(id, caller);
  }
}
