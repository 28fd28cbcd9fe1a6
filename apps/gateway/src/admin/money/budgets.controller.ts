import { Body, Delete, Get, Param, Post, Put, Query, Req } from '@nestjs/common';
import { Budgets, Increases } from '@sluice/budgets';
import {
  asObject,
  type BudgetAddress,
  budgetAddressSchema,
  type BudgetChange,
  budgetChangeSchema,
  budgetId,
  type BudgetInput,
  budgetSchema,
  type BudgetView,
  type Deletion,
  deletionSchema,
  type IncreaseInput,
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
/** A view's limit includes its increases, and may be a default. Sending it back unchanged must make neither lasting. */
const inputSchema = z.preprocess(
  (body) => {
    const { limit_usd: limit, base_limit_usd: base, increase, inherited, scope, enforcement } = asObject(body);
    const [baseNanos, moreNanos] = [parseUsd(base), parseUsd(asObject(increase).amount_usd) ?? 0n];
    const isUnchanged = baseNanos !== undefined && parseUsd(limit) === baseNanos + moreNanos;
    const staysDefault = inherited && scope === 'user' && enforcement !== 'alert';
    return isUnchanged ? { ...asObject(body), limit_usd: staysDefault ? undefined : base } : body;
  },
  orView(budgetChangeSchema, budgetChangeSchema, budgetSchema),
);

function AuditedBudget(existed?: (before: BudgetView) => boolean): MethodDecorator {
  return Audited((find, params) => find(Budgets).get(budgetAddressSchema.parse(params)), existed);
}

@AdminController('budgets', 'budgets')
export class BudgetsController {
  constructor(
    private readonly budgets: Budgets,
    private readonly increases: Increases,
    private readonly rights: BudgetRights,
    private readonly notices: Notices,
    private readonly settings: Settings,
  ) {}

  @Put(ADDRESS)
  @Allow('finance', 'manager', 'member')
  @AuditedBudget(({ inherited }) => !inherited)
  @Answers('Set a limit. It counts what its period has already spent', budgetSchema)
  async put(
    @Param(addressParams) address: BudgetAddress,
    @Body({ schema: inputSchema }) input: BudgetChange,
    @Req() http: FastifyRequest,
  ): Promise<BudgetView> {
    // A view shows the default percentages, which sending it back must not make the budget's own.
    const isDefault =
      'object' in asObject(http.body) && String(input.alert_percents) === String(this.settings.budgetAlertPercents);
    const own = isDefault ? { ...input, alert_percents: null } : input;
    if (own.limit_usd !== undefined) {
      const whole = { ...own, limit_usd: own.limit_usd };
      return this.change(address, http, (setBy) => this.budgets.put(address, whole, setBy), whole);
    }
    const limitNanos = parseUsd((await this.get(address, http)).base_limit_usd) ?? 0n;
    return this.change(address, http, () => this.budgets.setAlerts(address, own), { ...own, limit_usd: limitNanos });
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

  @Post(`${ADDRESS}/increases`)
  @Allow('finance', 'manager')
  @AuditedBudget()
  @Answers('Raise a limit until a given time, beside any other increases', budgetSchema)
  addIncrease(
    @Param(addressParams) address: BudgetAddress,
    @Body({ schema: increaseSchema }) increase: IncreaseInput,
    @Req() http: FastifyRequest,
  ): Promise<BudgetView> {
    return this.change(address, http, () => this.increases.add(address, increase));
  }

  @Delete(`${ADDRESS}/increases/:id`)
  @Allow('finance', 'manager')
  @AuditedBudget()
  @Answers('End one increase now', budgetSchema)
  endIncrease(
    @Param(addressParams) address: BudgetAddress,
    @Param('id') id: string,
    @Req() http: FastifyRequest,
  ): Promise<BudgetView> {
    return this.change(address, http, () => this.increases.end(address, id));
  }

  @Put(`${ADDRESS}/increase`)
  @Allow('finance', 'manager')
  @AuditedBudget(({ increase }) => increase !== null)
  @Answers('Raise a limit until a given time, in place of all its other increases', budgetSchema)
  setIncrease(
    @Param(addressParams) address: BudgetAddress,
    @Body({ schema: increaseSchema }) increase: IncreaseInput,
    @Req() http: FastifyRequest,
  ): Promise<BudgetView> {
    return this.change(address, http, () => this.increases.replaceAll(address, increase));
  }

  @Delete(`${ADDRESS}/increase`)
  @Allow('finance', 'manager')
  @AuditedBudget()
  @Answers("End all of a budget's increases now", budgetSchema)
  endIncreases(@Param(addressParams) address: BudgetAddress, @Req() http: FastifyRequest): Promise<BudgetView> {
    return this.change(address, http, () => this.increases.end(address));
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
