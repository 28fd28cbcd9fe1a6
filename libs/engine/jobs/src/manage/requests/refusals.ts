import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { type Cutoff, type ErasureScope, nowMs, type Reach, REFUSAL_DAYS, type RefusalView } from '@sluice/contracts';
import { Database, type Rows, rowsOf, statement } from '@sluice/database';
import { Log } from '@sluice/telemetry';
import { CUTOFFS } from '../job-erasure.js';
import { Allowances } from './allowances.js';

const GATHER_MS = 100;
const MAX_UNWRITTEN = 5000;
const REMOVED_PER_STEP = 1000;

const REMOVE_OLD = statement<object>(
  'remove_old_refusals',
  `DELETE FROM refusals WHERE id = ANY(ARRAY(
     (SELECT id FROM refusals WHERE department IS NULL AND refused_at < $oldest LIMIT ${REMOVED_PER_STEP})
     UNION ALL
     SELECT old.id FROM ${CUTOFFS.as('cutoff')} CROSS JOIN LATERAL (
       SELECT id FROM refusals WHERE department = cutoff.department AND refused_at < greatest(cutoff.before, $oldest) LIMIT ${REMOVED_PER_STEP}
     ) old LIMIT ${REMOVED_PER_STEP}
   )) RETURNING id`,
);

function viewOf(row: Rows.Refusal): RefusalView {
  const { id, method, path, status, code, param, model, department } = row;
  return {
    ...{
      id,
      object: 'refusal',
      created_at: row.refusedAt.toISOString(),
      method,
      path,
      status,
      code,
      param,
      model,
      department,
    },
    user: row.userSlug,
    key_id: row.keyId,
    client_request_id: row.clientRequestId,
    trace_id: row.traceId,
  };
}

/** Keeps what is known of requests that made no job. A refusal costs its sender nothing, so each sender has an allowance. */
@Injectable()
export class Refusals implements OnModuleDestroy {
  private readonly ofUsers = new Allowances(300, 10_000);
  private readonly ofAddresses = new Allowances(30, 60_000);
  /** For all who have no key together, since addresses are cheap. */
  private readonly ofStrangers = new Allowances(300, 10_000);
  private unwritten: Rows.Refusal[] = [];
  private pending = 0;
  private writing = Promise.resolve();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly database: Database,
    private readonly log: Log,
  ) {}

  /** The answer does not wait for it. The address is not stored. */
  note(refusal: Rows.Refusal, address: string): void {
    const atMs = nowMs();
    const isAllowed =
      refusal.userSlug === null
        ? this.ofAddresses.take(address, atMs) && this.ofStrangers.take('', atMs)
        : this.ofUsers.take(refusal.userSlug, atMs);
    if (!isAllowed || this.pending >= MAX_UNWRITTEN) return;
    this.pending++;
    this.unwritten.push(refusal);
    this.timer ??= setTimeout(() => void this.flush(), GATHER_MS);
  }

  onModuleDestroy(): Promise<void> {
    return this.flush();
  }

  /** Newest first. */
  async find(id: string, reach: Reach, most: number): Promise<RefusalView[]> {
    await this.flush();
    const rows = await this.database.prisma.refusal.findMany({
      where: { OR: [{ id }, { clientRequestId: id }, { traceId: id }], AND: rowsOf(reach) },
      orderBy: { refusedAt: 'desc' },
      take: most,
    });
    return rows.map(viewOf);
  }

  /** A cutoff can only shorten the time for which they are kept. True if there may be more. */
  async expire(cutoffs: Cutoff[]): Promise<boolean> {
    const oldest = new Date(nowMs() - REFUSAL_DAYS * 86_400_000);
    return (await this.database.query(REMOVE_OLD, { ...CUTOFFS.values(cutoffs), oldest })).length >= REMOVED_PER_STEP;
  }

  async eraseOf({ user, departments, until }: ErasureScope): Promise<void> {
    await this.database.prisma.refusal.deleteMany({
      where: { userSlug: user, department: departments && { in: departments }, refusedAt: { lte: until } },
    });
  }

  private flush(): Promise<void> {
    clearTimeout(this.timer);
    const rows = this.unwritten;
    [this.unwritten, this.timer] = [[], undefined];
    if (rows.length > 0) this.writing = this.writing.then(() => this.write(rows));
    return this.writing;
  }

  private async write(data: Rows.Refusal[]): Promise<void> {
    try {
      await this.database.prisma.refusal.createMany({ data, skipDuplicates: true });
    } catch (error) {
      this.log.outage('Some refused requests could not be kept', error);
    }
    this.pending -= data.length;
  }
}
