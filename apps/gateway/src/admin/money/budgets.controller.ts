import { Body, Delete, Get, Param, Put, Query } from '@nestjs/common';
import { Budgets } from '@sluice/budgets';
import {
  type BudgetAddress,
  budgetAddressSchema,
  budgetId,
  type BudgetInput,
  budgetInputSchema,
  budgetSchema,
  type BudgetView,
  type Deletion,
  deletionSchema,
  forbidden,
  type Increase,
  increaseSchema,
  type List,
  listSchema,
  type PageQuery,
  pageQuerySchema,
  parseUsd,
  type Reach,
} from '@sluice/contracts';
import { Directory } from '@sluice/identity';
import { Notices } from '@sluice/jobs';
import { Audited } from '../../http/access/audit-trail.js';
import { CurrentReach } from '../../http/access/authentication.js';
import { AdminController, Answers } from '../../http/openapi.js';
import { Allow } from '../../http/access/roles.js';

const ADDRESS = ':scope/:subject/:period';
const addressParams = { schema: budgetAddressSchema };
function AuditedBudget(existed?: (before: BudgetView) => boolean): MethodDecorator {
  return Audited((find, params) => find(Budgets).get(budgetAddressSchema.parse(params)), existed);
}

@AdminController('budgets', 'budgets')
export class BudgetsController {
  constructor(
    private readonly budgets: Budgets,
    private readonly directory: Directory,
    private readonly notices: Notices,
  ) {}

  @Put(ADDRESS)
  @Allow('finance', 'manager')
  @AuditedBudget(({ inherited }) => !inherited)
  @Answers('Set a limit. It counts what its period has already spent', budgetSchema)
  put(
    @Param(addressParams) address: BudgetAddress,
    @Body({ schema: budgetInputSchema }) input: BudgetInput,
    @CurrentReach() reach: Reach,
  ): Promise<BudgetView> {
    return this.change(address, reach, () => this.budgets.put(address, input), input);
  }

  @Get(ADDRESS)
  @Allow('finance', 'manager', 'member')
  @Answers('Read a budget and its balance', budgetSchema)
  async get(@Param(addressParams) address: BudgetAddress, @CurrentReach() reach: Reach): Promise<BudgetView> {
    await this.directory.assertExists(address.scope, address.subject, reach);
    return this.budgets.get(address);
  }

  @Delete(ADDRESS)
  @Allow('finance', 'manager')
  @AuditedBudget()
  @Answers('Remove a limit. What was spent stays in the ledger', deletionSchema)
  async remove(@Param(addressParams) address: BudgetAddress, @CurrentReach() reach: Reach): Promise<Deletion> {
    await this.change(address, reach, () => this.budgets.remove(address));
    return { id: budgetId(address), object: 'budget', deleted: true };
  }

  @Put(`${ADDRESS}/increase`)
  @Allow('finance', 'manager')
  @AuditedBudget(({ increase }) => increase !== null)
  @Answers('Raise a limit until a given time', budgetSchema)
  increase(
    @Param(addressParams) address: BudgetAddress,
    @Body({ schema: increaseSchema }) increase: Increase,
    @CurrentReach() reach: Reach,
  ): Promise<BudgetView> {
    return this.change(address, reach, () => this.budgets.increase(address, increase));
  }

  @Delete(`${ADDRESS}/increase`)
  @Allow('finance', 'manager')
  @AuditedBudget()
  @Answers('End a temporary increase now', budgetSchema)
  endIncrease(@Param(addressParams) address: BudgetAddress, @CurrentReach() reach: Reach): Promise<BudgetView> {
    return this.change(address, reach, () => this.budgets.increase(address, undefined));
  }

  @Get()
  @Allow('finance', 'manager', 'member')
  @Answers('List budgets', listSchema(budgetSchema))
  list(@Query({ schema: pageQuerySchema }) query: PageQuery, @CurrentReach() reach: Reach): Promise<List<BudgetView>> {
    return this.budgets.list(query, reach);
  }

  /** All that a manager may do to a department's own budget is to set a limit that is no higher than it was. */
  private async change<Result>(
    address: BudgetAddress,
    reach: Reach,
    work: () => Promise<Result>,
    input?: BudgetInput,
  ): Promise<Result> {
    await this.directory.assertExists(address.scope, address.subject, reach);
    if (reach.of !== 'everyone' && address.scope === 'department') {
      const current = (await this.budgets.viewsOf([address])).find(({ period }) => period === address.period);
      const isSoftened = input?.enforcement === 'alert' && current?.enforcement === 'hard';
      if (!input || isSoftened || input.limit_usd > (parseUsd(current?.base_limit_usd) ?? input.limit_usd)) {
        throw forbidden("A manager can lower the department's limit, but not raise, soften or remove it.");
      }
    }
    const result = await work();
    this.notices.budgetsChanged();
    return result;
  }
}
