import { Injectable } from '@nestjs/common';
import { type AllowanceView, budgetId, formatUsd, ORGANIZATION } from '@sluice/contracts';
import { Database } from '@sluice/database';
import { accountsOf, type Bid, shortfallOf, type Standing } from '../admission.js';
import { budgetNamer } from '../budget-names.js';
import { budgetView } from '../budget-view.js';
import { Standings } from '../standings.js';
import { Clock } from '@sluice/runtime';

/** What a person may still spend, and what stops them. */
@Injectable()
export class Allowances {
  constructor(
    private readonly database: Database,
    private readonly standings: Standings,
    private readonly clock: Clock,
  ) {}

  /** `stopped` are the user's calls that were refused, or wait, for want of money. */
  async of(slug: string | null, stopped: Bid[]): Promise<AllowanceView> {
    const include = { keys: { where: { revokedAt: null }, take: 1000 } };
    const user = await this.database.prisma.user.findUnique({ where: { slug: slug ?? '' }, include });
    if (!user) return { data: [], binding: null };
    const all = await this.standings.of(this.database, [
      { scope: 'organization', subject: ORGANIZATION },
      { scope: 'department', subject: user.departmentSlug },
      { scope: 'user', subject: user.slug },
      ...user.keys.map(({ id }) => ({ scope: 'key' as const, subject: id })),
      ...stopped.flatMap(({ caller }) => accountsOf(caller).filter(({ scope }) => scope === 'tag')),
    ]);
    const stops = (budget: Standing): boolean => shortfallOf(budget, stopped) !== undefined;
    const listed = all.filter((budget) => budget.scope !== 'tag' || stops(budget));
    const [tightest] = listed
      .filter(({ scope, enforcement }) => scope !== 'key' && enforcement === 'hard')
      .sort((a, b) => Number(a.limitNanos - a.spentNanos - b.limitNanos + b.spentNanos));
    const binding = listed.find(stops) ?? tightest;
    const nameOf = await budgetNamer(this.database, listed);
    return {
      data: listed.map((budget) => {
        const shortfallNanos = shortfallOf(budget, stopped);
        return {
          ...budgetView(budget, this.clock.now()),
          name: nameOf(budget),
          shortfall_usd: shortfallNanos === undefined ? null : formatUsd(shortfallNanos),
        };
      }),
      binding: binding ? budgetId(binding) : null,
    };
  }
}
