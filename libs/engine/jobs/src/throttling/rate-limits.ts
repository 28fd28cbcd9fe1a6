import { Injectable } from '@nestjs/common';
import {
  type LimitAddress,
  type Limits,
  type List,
  notFound,
  nowMs,
  type PageQuery,
  type RateLimitView,
  toList,
} from '@sluice/contracts';
import { Database, type Rows } from '@sluice/database';
import type { MeterState } from './meter.js';
import { Meters } from './meters.js';
import { advancePace } from './pace.js';

/** The limits that admins set, and the paces that Sluice has learned. */
@Injectable()
export class RateLimits {
  constructor(
    private readonly database: Database,
    private readonly meters: Meters,
  ) {}

  async put({ scope, subject }: LimitAddress, limits: Limits): Promise<RateLimitView> {
    // What was learned or owed under the old limit does not carry over.
    const values = { id: `${scope}/${subject}`, limits: JSON.stringify(limits), state: '{}' };
    const row = await this.database.prisma.rateLimit.upsert({
      where: { id: values.id },
      create: values,
      update: values,
    });
    await this.meters.changed();
    return rateLimitView(row);
  }

  /** Also forgets a learned pace. */
  async remove({ scope, subject }: LimitAddress): Promise<void> {
    const id = `${scope}/${subject}`;
    if ((await this.database.prisma.rateLimit.deleteMany({ where: { id } })).count === 0)
      throw notFound('rate limit', id);
    await this.meters.changed();
  }

  async find(id: string): Promise<RateLimitView | null> {
    const row = await this.database.prisma.rateLimit.findUnique({ where: { id } });
    return row && rateLimitView(row);
  }

  async findAll(ids: string[]): Promise<RateLimitView[]> {
    return (await this.database.prisma.rateLimit.findMany({ where: { id: { in: ids } } })).map(rateLimitView);
  }

  async list({ after, limit }: PageQuery): Promise<List<RateLimitView>> {
    const rows = await this.database.prisma.rateLimit.findMany({
      where: { id: { gt: after } },
      orderBy: { id: 'asc' },
      take: limit + 1,
    });
    return toList(rows.map(rateLimitView), limit);
  }
}

function rateLimitView({ id, limits, state, waiting }: Rows.RateLimit): RateLimitView {
  const [scope, ...subject] = id.split('/');
  const stored = (JSON.parse(state) as Partial<MeterState>).pace;
  const pace = stored && advancePace(stored, nowMs());
  return {
    id,
    object: 'rate_limit',
    scope: scope as LimitAddress['scope'],
    subject: subject.join('/'),
    ...(JSON.parse(limits ?? '{}') as Limits),
    learned_requests_per_minute: pace ? Math.round(pace.perSecond * 60) : null,
    has_waiting_jobs: waiting,
  };
}
