import { Body, Delete, Get, Param, Put, Query, Req } from '@nestjs/common';
import { Accounts, BudgetDefaults } from '@sluice/budgets';
import {
  type AccountQuery,
  accountQuerySchema,
  accountSchema,
  type AccountView,
  budgetDefaultInputSchema,
  budgetDefaultSchema,
  type BudgetDefaultView,
  type BudgetInput,
  type DefaultAddress,
  defaultAddressSchema,
  type List,
  listSchema,
  type Nanos,
  orView,
  type Reach,
} from '@sluice/contracts';
import { Directory } from '@sluice/identity';
import { Notices, StoppedCalls } from '@sluice/jobs';
import { BudgetRights } from '@sluice/access';
import { type FastifyRequest } from 'fastify';
import { Audited } from '../../http/access/audit-trail.js';
import { CurrentReach } from '../../http/access/authentication.js';
import { AdminController, Answers } from '../../http/openapi.js';
import { Allow } from '../../http/access/roles.js';
import { Report } from '../../http/answers/read-turns.js';

const DEFAULT = 'budget-defaults/:department/:period';
const addressParams = { schema: defaultAddressSchema };
const AuditedDefault = Audited(
  (find, params) => find(BudgetDefaults).get(defaultAddressSchema.parse(params)),
  ({ limit_usd: limit }) => limit !== null,
);

@AdminController('', 'budgets')
export class AccountsController {
  constructor(
    private readonly accounts: Accounts,
    private readonly defaults: BudgetDefaults,
    private readonly directory: Directory,
    private readonly rights: BudgetRights,
    private readonly stopped: StoppedCalls,
    private readonly notices: Notices,
  ) {}

  @Get('accounts')
  @Report()
  @Allow('finance', 'manager', 'member')
  @Answers('List one level of the budget tree, with what each has spent', listSchema(accountSchema))
  list(
    @Query({ schema: accountQuerySchema }) query: AccountQuery,
    @CurrentReach() reach: Reach,
  ): Promise<List<AccountView>> {
    return this.accounts.list(query, reach, (users) => this.stopped.of(users));
  }

  @Get(DEFAULT)
  @Allow('finance', 'manager')
  @Answers("Read a department's default for its users", budgetDefaultSchema)
  async get(@Param(addressParams) address: DefaultAddress, @CurrentReach() reach: Reach): Promise<BudgetDefaultView> {
    await this.directory.assertExists('department', address.department, reach);
    return this.defaults.get(address);
  }

  @Put(DEFAULT)
  @Allow('finance', 'manager')
  @AuditedDefault
  @Answers("Set the limit of each of a department's users who has none of their own", budgetDefaultSchema)
  put(
    @Param(addressParams) address: DefaultAddress,
    @Body({ schema: orView(budgetDefaultInputSchema, budgetDefaultInputSchema, budgetDefaultSchema) })
    input: BudgetInput,
    @Req() http: FastifyRequest,
  ): Promise<BudgetDefaultView> {
    return this.change(address, input.limit_usd, http);
  }

  @Delete(DEFAULT)
  @Allow('finance', 'manager')
  @AuditedDefault
  @Answers('Remove that default', budgetDefaultSchema)
  remove(@Param(addressParams) address: DefaultAddress, @Req() http: FastifyRequest): Promise<BudgetDefaultView> {
    return this.change(address, undefined, http);
  }

  private async change(
    address: DefaultAddress,
    limitNanos: Nanos | undefined,
    { actor, reach }: FastifyRequest,
  ): Promise<BudgetDefaultView> {
    await this.directory.assertExists('department', address.department, reach);
    await this.rights.keepOwnLimit(address, limitNanos, actor);
    const view = await this.defaults.put(address, limitNanos);
    this.notices.budgetsChanged();
    return view;
  }
}
