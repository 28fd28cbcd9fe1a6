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
import { RequestFinder } from '@sluice/jobs';
import { CurrentReach } from '../http/access/authentication.js';
import { Report } from '../http/answers/read-turns.js';
import { Answers, CallersController } from '../http/openapi.js';

@CallersController('requests', 'Jobs')
export class RequestsController {
  constructor(private readonly finder: RequestFinder) {}

  @Get(':id')
  @Report()
  @Answers('Find your jobs and refusals by a job, request, trace or generation id', listSchema(foundRequestSchema))
  find(
    @Param('id') id: string,
    @Query({ schema: requestQuerySchema }) query: RequestQuery,
    @CurrentReach() reach: Reach,
  ): Promise<List<FoundRequest>> {
    return this.finder.find(id, query, reach);
  }
}
