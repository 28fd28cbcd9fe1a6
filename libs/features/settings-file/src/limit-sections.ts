import { Injectable } from '@nestjs/common';
import { BudgetDefaults, Budgets } from '@sluice/budgets';
import {
  badRequest,
  type BudgetAddress,
  budgetAddressSchema,
  budgetDefaultInputSchema,
  budgetId,
  budgetInputSchema,
  type DefaultAddress,
  defaultAddressSchema,
  formatUsd,
  type JsonObject,
  type LimitAddress,
  limitAddressSchema,
  limitsSchema,
  ORGANIZATION,
  parseBudgetId,
  quote,
  validate,
} from '@sluice/contracts';
import { Database } from '@sluice/database';
import { Directory } from '@sluice/identity';
import { RateLimits } from '@sluice/jobs/throttling';
import { Routes } from '@sluice/routing';
import { UpstreamKeys } from '@sluice/upstream';
import { PeopleSections } from './people-sections.js';
import { type Context, type Entry, type Section, withoutDefaults } from './section.js';

const BUDGET: JsonObject = { limit_usd: null, enforcement: 'hard', alert_percents: null };

function refuse(message: string): never {
  throw badRequest('invalid_request', message);
}

function assertLasting({ scope }: { scope: string }): void {
  if (scope === 'key') refuse("A key's id belongs to one installation. Put the limit on its user.");
}

function budgetAt(id: string): BudgetAddress {
  const address = budgetAddressSchema.safeParse(parseBudgetId(id)).data;
  if (!address || (address.scope === 'organization' && address.subject !== ORGANIZATION))
    refuse('Expected scope/subject/period, such as department/legal/month or organization/default/day.');
  assertLasting(address);
  return address;
}

function defaultAt(id: string): DefaultAddress {
  const [department, ...period] = id.split('/');
  return (
    defaultAddressSchema.safeParse({ department, period: period.join('/') }).data ??
    refuse('Expected department/period, such as legal/month.')
  );
}

function limitAt(id: string): LimitAddress {
  const [scope, ...subject] = id.split('/');
  const address =
    limitAddressSchema.safeParse({ scope, subject: subject.join('/') }).data ??
    refuse('Expected scope/subject, such as department/legal.');
  assertLasting(address);
  return address;
}

@Injectable()
export class LimitSections {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly people: PeopleSections,
    private readonly limits: Budgets,
    private readonly defaults: BudgetDefaults,
    private readonly rates: RateLimits,
    private readonly routes: Routes,
    private readonly upstreams: UpstreamKeys,
  ) {}

  /** Not those that come from a default, or that people have put on themselves. */
  readonly budgets: Section = {
    read: async () => {
      const isKept = await this.people.keeper();
      const where = { inherited: false, setBy: null, scope: { notIn: ['key', 'batch'] } };
      const rows = (await this.database.prisma.budget.findMany({ where })).filter(({ scope, subject }) =>
        isKept(scope, subject),
      );
      return rows.map(({ limitNanos, enforcement, alertPercents, ...address }): Entry => {
        const value = {
          limit_usd: formatUsd(limitNanos),
          enforcement,
          alert_percents: JSON.parse(alertPercents ?? 'null') as unknown,
        };
        return [budgetId(address as BudgetAddress), withoutDefaults(value, BUDGET)];
      });
    },
    check: async (id, given) => {
      const [address, input] = [budgetAt(id), validate(budgetInputSchema, given)];
      const subject = address.scope === 'user' ? await this.directory.idOf(address.subject) : address.subject;
      return [
        budgetId({ ...address, subject }),
        withoutDefaults({ ...input, limit_usd: formatUsd(input.limit_usd) }, BUDGET),
      ];
    },
    put: async (id, value, context) => {
      await this.checkSubject(budgetAt(id), context);
      if (!context.isPlan) await this.limits.store(budgetAt(id), validate(budgetInputSchema, { ...BUDGET, ...value }));
    },
    remove: (id, { isPlan }) => (isPlan ? Promise.resolve() : this.limits.remove(budgetAt(id))),
    needsHoldsOut: () => true,
  };

  readonly budgetDefaults: Section = {
    read: async () => {
      const isKept = await this.people.keeper();
      const rows = (await this.database.prisma.budgetDefault.findMany()).filter(({ department }) =>
        isKept('department', department),
      );
      return rows.map(({ department, period, limitNanos }): Entry => [
        `${department}/${period}`,
        { limit_usd: formatUsd(limitNanos) },
      ]);
    },
    check: (id, given) => {
      defaultAt(id);
      return [id, { limit_usd: formatUsd(validate(budgetDefaultInputSchema, given).limit_usd) }];
    },
    put: async (id, value, { isPlan }) => {
      await this.people.assertOpen(defaultAt(id).department);
      if (!isPlan) await this.defaults.put(defaultAt(id), validate(budgetDefaultInputSchema, value).limit_usd);
    },
    remove: (id, { isPlan }) => (isPlan ? Promise.resolve() : this.defaults.put(defaultAt(id), undefined)),
    needsHoldsOut: () => true,
  };

  /** Not the paces that Sluice has learned. */
  readonly rateLimits: Section = {
    read: async () => {
      const isKept = await this.people.keeper();
      const rows = await this.database.prisma.rateLimit.findMany({ where: { limits: { not: null } } });
      return rows.flatMap(({ id, limits }): Entry[] => {
        const [scope = '', subject = ''] = id.split('/');
        const value = limitsSchema.safeParse(JSON.parse(limits ?? '{}')).data;
        return value && isKept(scope, subject) ? [[id, value]] : [];
      });
    },
    check: async (id, given) => {
      const [address, value] = [limitAt(id), validate(limitsSchema, given)];
      // One that is stored may outlive its model, and must not stop a file that only repeats it.
      const isStored = (await this.rates.find(id)) !== null;
      return [isStored ? id : `${address.scope}/${await this.ownSpelling(address)}`, value];
    },
    put: async (id, value, context) => {
      await this.checkSubject(limitAt(id), context);
      if (!context.isPlan) await this.rates.put(limitAt(id), value);
    },
    remove: (id, { isPlan }) => (isPlan ? Promise.resolve() : this.rates.remove(limitAt(id))),
  };

  private async ownSpelling({ scope, subject }: LimitAddress): Promise<string> {
    if (scope === 'model') return this.routes.modelId(subject);
    if (scope === 'upstream') return (await this.upstreams.get(subject)).id;
    return scope === 'user' ? this.directory.idOf(subject) : subject;
  }

  /** A person may be yet to arrive, so an unknown user is no fault. */
  private async checkSubject(
    { scope, subject }: { scope: string; subject: string },
    { warn, lists }: Context,
  ): Promise<void> {
    if (scope === 'department' || scope === 'tag') await this.people.assertOpen(subject.split(':')[0] ?? '');
    if (scope === 'user' && !lists('users', subject) && !(await this.directory.findUser(subject)))
      warn(`There is no user ${quote(subject)} yet. The limit applies once there is, under exactly this spelling.`);
  }
}
