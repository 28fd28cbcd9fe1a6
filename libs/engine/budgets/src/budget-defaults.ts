import { Injectable } from '@nestjs/common';
import { type BudgetDefaultView, type DefaultAddress, formatUsd, type Nanos } from '@sluice/contracts';
import { Database, statement, type Transaction } from '@sluice/database';
import { excludeHolds } from './holds/hold-locks.js';

const PUT_DEFAULT = statement(
  'put_budget_default',
  `INSERT INTO budget_defaults (department, period, limit_nanos) VALUES ($department, $period, $limitNanos)
   ON CONFLICT (department, period) DO UPDATE SET limit_nanos = excluded.limit_nanos`,
);

const REMOVE_DEFAULT = statement(
  'remove_budget_default',
  'DELETE FROM budget_defaults WHERE department = $department AND period = $period',
);

const INHERIT = statement(
  'inherit_budgets',
  `WITH heir AS (
     SELECT slug, department FROM users WHERE department = $department UNION SELECT slug, department FROM users WHERE slug = $user
   ), wanted AS (
     SELECT slug, period, limit_nanos FROM heir JOIN budget_defaults USING (department)
   ), dropped AS (
     DELETE FROM budgets WHERE scope = 'user' AND subject = ANY(ARRAY(SELECT slug FROM heir)) AND inherited
       AND (subject, period) NOT IN (SELECT slug, period FROM wanted)
   )
   INSERT INTO budgets AS b (scope, subject, period, limit_nanos, inherited) SELECT 'user', *, true FROM wanted
   ON CONFLICT (scope, subject, period) DO UPDATE SET limit_nanos = excluded.limit_nanos WHERE b.inherited`,
);

/** Brings the inherited budgets of a department's users, or of one user, into line. It needs `excludeHolds` first. */
export function inherit(
  transaction: Transaction,
  { department, user }: { department?: string; user?: string },
): Promise<unknown> {
  return transaction.query(INHERIT, { department, user });
}

/** A department's default for its users. Each user gets a real budget from it, so holds need know nothing of defaults. */
@Injectable()
export class BudgetDefaults {
  constructor(private readonly database: Database) {}

  async get(address: DefaultAddress): Promise<BudgetDefaultView> {
    const row = await this.database.prisma.budgetDefault.findUnique({ where: { department_period: address } });
    return { ...address, limit_usd: row && formatUsd(row.limitNanos) };
  }

  /** With no limit, removes it. */
  async put(address: DefaultAddress, limitNanos: Nanos | undefined): Promise<BudgetDefaultView> {
    const { department, period } = address;
    await this.database.transaction((transaction) => {
      excludeHolds(transaction, { scope: 'department', subject: department });
      if (limitNanos === undefined) transaction.send(REMOVE_DEFAULT, { department, period });
      else transaction.send(PUT_DEFAULT, { department, period, limitNanos });
      return inherit(transaction, { department });
    });
    return this.get(address);
  }

  /** For a user who is new, or may have moved. */
  applyTo(user: string): Promise<void> {
    return this.apply('user', user);
  }

  applyToAllOf(department: string): Promise<void> {
    return this.apply('department', department);
  }

  private async apply(scope: 'user' | 'department', subject: string): Promise<void> {
    if ((await this.database.prisma.budgetDefault.count()) === 0) return;
    await this.database.transaction((transaction) => {
      excludeHolds(transaction, { scope, subject });
      return inherit(transaction, { [scope]: subject });
    });
  }
}
