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
  type List,
  listSchema,
  type PageQuery,
  pageQuerySchema,
} from '@sluice/contracts';
import { Directory } from '@sluice/identity';
import { Notices } from '@sluice/jobs';
import { AdminController, Answers } from '../http/openapi.js';

const ADDRESS = ':scope/:subject/:period';
const addressParams = { schema: budgetAddressSchema };

@AdminController('budgets', 'budgets')
export class BudgetsController {
  constructor(
    private readonly budgets: Budgets,
    private readonly directory: Directory,
    private readonly notices: Notices,
  ) {}

  @Put(ADDRESS)
  @Answers('Set a limit. It counts what its period has already spent', budgetSchema)
  async put(
    @Param(addressParams) address: BudgetAddress,
    @Body({ schema: budgetInputSchema }) input: BudgetInput,
  ): Promise<BudgetView> {
    await this.directory.assertExists(address.scope, address.subject);
    const budget = await this.budgets.put(address, input);
    this.notices.budgetsChanged();
    return budget;
  }

  @Get(ADDRESS)
  @Answers('Read a budget and its balance', budgetSchema)
  get(@Param(addressParams) address: BudgetAddress): Promise<BudgetView> {
    return this.budgets.get(address);
  }

  @Delete(ADDRESS)
  @Answers('Remove a limit. What was spent stays in the ledger', deletionSchema)
  async remove(@Param(addressParams) address: BudgetAddress): Promise<Deletion> {
    await this.budgets.remove(address);
    this.notices.budgetsChanged();
    return { id: budgetId(address), object: 'budget', deleted: true };
  }

  @Get()
  @Answers('List budgets', listSchema(budgetSchema))
  list(@Query({ schema: pageQuerySchema }) query: PageQuery): Promise<List<BudgetView>> {
    return this.budgets.list(query);
  }
}
