import { Injectable } from '@nestjs/common';
import { Budgets } from '@sluice/budgets';
import { type Caller, notFound, parseBudgetId } from '@sluice/contracts';
import { ApiKeys, Directory } from '@sluice/identity';
import { LRUCache } from 'lru-cache';

/** Stands for the user and the key below a budget's subject. No slug can be spelt like this. */
const SHADOW = '(shadow)';

/** Says whom to charge so that a named budget pays, and those above it, but none beside or below it. */
@Injectable()
export class BudgetPayers {
  private readonly recent = new LRUCache<string, Promise<Caller>>({ max: 1000, ttl: 2000 });

  constructor(
    private readonly budgets: Budgets,
    private readonly directory: Directory,
    private readonly keys: ApiKeys,
  ) {}

  /** Throws if the budget does not exist, since the spending would then have no limit. */
  async find(budgetId: string): Promise<Caller> {
    const address = parseBudgetId(budgetId);
    if (!address) throw notFound('budget', budgetId);
    const { scope, subject } = await this.budgets.get(address);
    if (scope === 'department') return { department: subject, user: SHADOW, keyId: SHADOW };
    const user = await this.directory.user(scope === 'key' ? (await this.keys.get(subject)).user : subject);
    return { department: user.department, user: user.id, keyId: scope === 'key' ? subject : SHADOW };
  }

  cached(budgetId: string): Promise<Caller> {
    const payer = this.recent.get(budgetId) ?? this.find(budgetId);
    if (!this.recent.has(budgetId)) this.recent.set(budgetId, payer);
    return payer;
  }
}
