import { Get, Query } from '@nestjs/common';
import {
  type List,
  listSchema,
  type ReconciliationQuery,
  reconciliationQuerySchema,
  reconciliationSchema,
  type ReconciliationView,
} from '@sluice/contracts';
import { Reconciler, Reconciliations } from '@sluice/budgets/reconciliation';
import { AdminController, Answers } from '../../http/openapi.js';
import { Allow } from '../../http/access/roles.js';

@AdminController('reconciliation', 'budgets')
export class ReconciliationController {
  constructor(
    private readonly reconciler: Reconciler,
    private readonly reconciliations: Reconciliations,
  ) {}

  @Get()
  @Allow('finance')
  @Answers("Compare the ledger with OpenRouter's own figures, by day, newest first", listSchema(reconciliationSchema))
  async list(
    @Query({ schema: reconciliationQuerySchema }) query: ReconciliationQuery,
  ): Promise<List<ReconciliationView>> {
    if (query.refresh === 'true') await this.reconciler.refresh();
    return this.reconciliations.list(query);
  }
}
