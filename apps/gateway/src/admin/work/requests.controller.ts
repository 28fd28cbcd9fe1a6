import { Get, Param, Query } from '@nestjs/common';
import {
  type FoundRequest,
  foundRequestSchema,
  type List,
  listSchema,
  type Reach,
  type RequestQuery,
  requestQuerySchema,
} from '@sluice/contracts';
import { ApiKeys } from '@sluice/identity';
import { RequestFinder } from '@sluice/jobs';
import { CurrentReach } from '../../http/access/authentication.js';
import { Allow } from '../../http/access/roles.js';
import { Report } from '../../http/answers/read-turns.js';
import { AdminController, Answers } from '../../http/openapi.js';

@AdminController('requests', 'jobs and batches')
export class AdminRequestsController {
  constructor(
    private readonly finder: RequestFinder,
    private readonly keys: ApiKeys,
  ) {}

  @Get(':id')
  @Report()
  @Allow('finance', 'manager', 'member')
  @Answers('Find jobs and refusals by a job, request, trace or generation id', listSchema(foundRequestSchema))
  async find(
    @Param('id') id: string,
    @Query({ schema: requestQuerySchema }) query: RequestQuery,
    @CurrentReach() reach: Reach,
  ): Promise<List<FoundRequest>> {
    const list = await this.finder.find(id, query, reach);
    const names = await this.keys.labelsOf(list.data.flatMap(({ key_id: keyId }) => keyId ?? []));
    return { ...list, data: list.data.map((found) => ({ ...found, key_name: names.get(found.key_id ?? '') })) };
  }
}
