import { Get, Query } from '@nestjs/common';
import {
  catalogueModelSchema,
  type CatalogueModelView,
  type CatalogueQuery,
  catalogueQuerySchema,
  type List,
  listSchema,
  patternCheckSchema,
  type PatternQuery,
  patternQuerySchema,
  type Reach,
} from '@sluice/contracts';
import { KeyHolders, Directory } from '@sluice/identity';
import { ModelSearch } from '@sluice/routing';
import { CurrentReach } from '../../http/access/authentication.js';
import { AdminController, Answers } from '../../http/openapi.js';
import { Allow } from '../../http/access/roles.js';

@AdminController('models', 'routes')
export class CatalogueController {
  constructor(
    private readonly search: ModelSearch,
    private readonly keys: KeyHolders,
    private readonly directory: Directory,
  ) {}

  @Get()
  @Allow('finance', 'manager', 'member')
  @Answers('Search the models, with their prices, contexts and features', listSchema(catalogueModelSchema))
  async list(
    @Query({ schema: catalogueQuerySchema }) query: CatalogueQuery,
    @CurrentReach() reach: Reach,
  ): Promise<List<CatalogueModelView>> {
    if (query.key === undefined) return this.search.list(query);
    await this.directory.assertExists('key', query.key, reach);
    return this.search.list(query, await this.keys.callerOf(query.key));
  }

  @Get('check')
  @Allow('finance', 'manager', 'member')
  @Answers("Say which of an allow-list's entries match nothing", patternCheckSchema)
  check(@Query({ schema: patternQuerySchema }) { patterns }: PatternQuery): { warnings: string[] } {
    return { warnings: this.search.warningsFor(patterns.split(',').slice(0, 200)) };
  }
}
