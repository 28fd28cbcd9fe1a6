import { Body, Get, Param, Post, Query, Req } from '@nestjs/common';
import { Allowances, BudgetRequests, type Participant } from '@sluice/budgets';
import {
  allowanceSchema,
  type AllowanceView,
  type BudgetRequestInput,
  budgetRequestInputSchema,
  type BudgetRequestQuery,
  budgetRequestQuerySchema,
  budgetRequestSchema,
  type BudgetRequestView,
  type List,
  listSchema,
} from '@sluice/contracts';
import { Notices, StoppedCalls } from '@sluice/jobs';
import type { FastifyRequest } from 'fastify';
import { AdminController, Answers } from '../../http/openapi.js';
import { Allow } from '../../http/access/roles.js';
import { Report } from '../../http/answers/read-turns.js';

function participantOf({ actor: { name, user }, reach }: FastifyRequest): Participant {
  return { name, user, reach };
}

@AdminController('', 'budgets')
export class BudgetRequestsController {
  constructor(
    private readonly requests: BudgetRequests,
    private readonly allowances: Allowances,
    private readonly stopped: StoppedCalls,
    private readonly notices: Notices,
  ) {}

  @Get('allowance')
  @Report()
  @Allow('finance', 'manager', 'member')
  @Answers('List the budgets that apply to you, and say which binds', allowanceSchema)
  async allowance(@Req() { actor }: FastifyRequest): Promise<AllowanceView> {
    return this.allowances.of(actor.user, await this.stopped.of(actor.user === null ? [] : [actor.user]));
  }

  @Post('budget-requests')
  @Allow('manager', 'member')
  @Answers('Ask for more of a budget that applies to you', budgetRequestSchema, 201)
  async create(
    @Body({ schema: budgetRequestInputSchema }) input: BudgetRequestInput,
    @Req() http: FastifyRequest,
  ): Promise<BudgetRequestView> {
    return this.requests.create(input, participantOf(http), await this.allowance(http));
  }

  @Get('budget-requests')
  @Allow('finance', 'manager', 'member')
  @Answers('List requests for more, newest first', listSchema(budgetRequestSchema))
  list(
    @Query({ schema: budgetRequestQuerySchema }) query: BudgetRequestQuery,
    @Req() http: FastifyRequest,
  ): Promise<List<BudgetRequestView>> {
    return this.requests.list(query, participantOf(http));
  }

  @Post('budget-requests/:id/approve')
  @Allow('finance', 'manager')
  @Answers("Add the amount to the budget, until its period's end", budgetRequestSchema)
  async approve(@Param('id') id: string, @Req() http: FastifyRequest): Promise<BudgetRequestView> {
    const request = await this.requests.decide(id, 'approved', participantOf(http));
    this.notices.budgetsChanged();
    return request;
  }

  @Post('budget-requests/:id/decline')
  @Allow('finance', 'manager')
  @Answers('Decline a request', budgetRequestSchema)
  decline(@Param('id') id: string, @Req() http: FastifyRequest): Promise<BudgetRequestView> {
    return this.requests.decide(id, 'declined', participantOf(http));
  }
}
