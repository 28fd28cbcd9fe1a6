import { Get } from '@nestjs/common';
import { Budgets } from '@sluice/budgets';
import { budgetSchema, type BudgetView, type Caller, type List, listSchema } from '@sluice/contracts';
import { CurrentCaller } from '../http/authentication.js';
import { Answers, CallersController } from '../http/openapi.js';

@CallersController('budget', 'Budget')
export class BudgetController {
  constructor(private readonly budgets: Budgets) {}

  @Get()
  @Answers('List the budgets that apply to this key, with their balances', listSchema(budgetSchema))
  list(@CurrentCaller() caller: Caller): Promise<List<BudgetView>> {
    return this.budgets.applyingTo(caller);
  }
}
