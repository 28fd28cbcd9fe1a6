import { Body, Delete, Get, Param, Put, Query, Req } from '@nestjs/common';
import { Budgets } from '@sluice/budgets';
import {
  asObject,
  type BudgetAddress,
  budgetAddressSchema,
  budgetId,
  type BudgetInput,
  budgetInputSchema,
  budgetSchema,
  type BudgetView,
  type Deletion,
  deletionSchema,
  type Increase,
  increaseSchema,
  type List,
  listSchema,
  orView,
  type PageQuery,
  pageQuerySchema,
  parseUsd,
  type Reach,
} from '@sluice/contracts';
import { Notices } from '@sluice/jobs';
import { BudgetRights } from '@sluice/access';
import { type FastifyRequest } from 'fastify';
import { z } from 'zod';
import { Settings } from '@sluice/config';
import { Audited } from '../../http/access/audit-trail.js';
import { CurrentReach } from '../../http/access/authentication.js';
import { AdminController, Answers } from '../../http/openapi.js';
import { Allow } from '../../http/access/roles.js';

const ADDRESS = ':scope/:subject/:period';
const addressParams = { schema: budgetAddressSchema };
/** A view's limit includes any increase, which sending it back unchanged must not make lasting. */
const inputSchema = z.preprocess(
  (body) => {
    const { limit_usd: limit, base_limit_usd: base, increase } = asObject(body);
    const [baseNanos, moreNanos] = [parseUsd(base), parseUsd(asObject(increase).amount_usd) ?? 0n];
    const isUnchanged = baseNanos !== undefined && parseUsd(limit) === baseNanos + moreNanos;
    return isUnchanged ? { ...asObject(body), limit_usd: base } : body;
  },
  orView(budgetInputSchema, budgetInputSchema, budgetSchema),
);

function AuditedBudget(existed?: (before: BudgetView) => boolean): MethodDecorator {
  return Audited((find, params) => find(Budgets).get(budgetAddressSchema.parse(params)), existed);
}

@AdminController('budgets', 'budgets')
export class BudgetsController {
  constructor(
    private readonly budgets: Budgets,
    private readonly rights: BudgetRights,
    private readonly notices: Notices,
    private readonly settings: Settings,
  ) {}

  @Put(ADDRESS)
  @Allow('finance', 'manager', 'member')
  @AuditedBudget(({ inherited }) => !inherited)
  @Answers('Set a limit. It counts what its period has already spent', budgetSchema)
  put(
    @Param(addressParams) address: BudgetAddress,
    @Body({ schema: inputSchema }) input: BudgetInput,
    @Req() http: FastifyRequest,
  ): Promise<BudgetView> {
    // A view shows the default percentages, which sending it back must not make the budget's own.
    const isDefault =
      'object' in asObject(http.body) && String(input.alert_percents) === String(this.settings.budgetAlertPercents);
    const own = isDefault ? { ...input, alert_percents: null } : input;
    return this.change(address, http, (setBy) => this.budgets.put(address, own, setBy), own);
  }

  @Get(ADDRESS)
  @Allow('finance', 'manager', 'member')
  @Answers('Read a budget and its balance', budgetSchema)
  async get(@Param(addressParams) address: BudgetAddress, @Req() http: FastifyRequest): Promise<BudgetView> {
    await this.rights.assertMayRead(address, http);
    return this.budgets.get(address);
  }

  @Delete(ADDRESS)
  @Allow('finance', 'manager', 'member')
  @AuditedBudget()
  @Answers('Remove a limit. What was spent stays in the ledger', deletionSchema)
  async remove(@Param(addressParams) address: BudgetAddress, @Req() http: FastifyRequest): Promise<Deletion> {
    await this.change(address, http, () => this.budgets.remove(address));
    return { id: budgetId(address), object: 'budget', deleted: true };
  }

  @Put(`${ADDRESS}/increase`)
  @Allow('finance', 'manager')
  @AuditedBudget(({ increase }) => increase !== null)
  @Answers('Raise a limit until a given time', budgetSchema)
  increase(
    @Param(addressParams) address: BudgetAddress,
    @Body({ schema: increaseSchema }) increase: Increase,
    @Req() http: FastifyRequest,
  ): Promise<BudgetView> {
    return this.change(address, http, () => this.budgets.increase(address, increase));
  }

  @Delete(`${ADDRESS}/increase`)
  @Allow('finance', 'manager')
  @AuditedBudget()
  @Answers('End a temporary increase now', budgetSchema)
  endIncrease(@Param(addressParams) address: BudgetAddress, @Req() http: FastifyRequest): Promise<BudgetView> {
    return this.change(address, http, () => this.budgets.increase(address, undefined));
  }

  @Get()
  @Allow('finance', 'manager', 'member')
  @Answers('List budgets', listSchema(budgetSchema))
  list(@Query({ schema: pageQuerySchema }) query: PageQuery, @CurrentReach() reach: Reach): Promise<List<BudgetView>> {
    return this.budgets.list(query, reach);
  }

  private async change<Result>(
    address: BudgetAddress,
    http: FastifyRequest,
    work: (setBy?: string) => Promise<Result>,
    input?: BudgetInput,
  ): Promise<Result> {
    const result = await work(await this.rights.assertMayChange(address, http, input));
    this.notices.budgetsChanged();
    return result;
  }
}
