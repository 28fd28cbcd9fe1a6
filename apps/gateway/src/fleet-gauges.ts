import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Budgets } from '@sluice/budgets';
import { ORGANIZATION, POOLS } from '@sluice/contracts';
import { Database, readOldestSnapshot } from '@sluice/database';
import { Directory } from '@sluice/identity';
import { Fleet, QueueCounts } from '@sluice/jobs';
import { Reconciliations } from '@sluice/budgets/reconciliation';
import { type Attributes, Metrics } from '@sluice/telemetry';
import { Outages } from '@sluice/jobs/throttling';

/** Each gauge's description, and how to get its series from one reading. */
type Gauges<Reading> = Record<
  string,
  [description: string, (reading: Reading) => [value: number, labels?: Attributes][]]
>;

const MAX_DEPARTMENTS = 400;

/** The whole fleet's state, read from Postgres. Gateways report it, because there may be no worker to. */
@Injectable()
export class FleetGauges implements OnModuleInit {
  constructor(
    private readonly metrics: Metrics,
    private readonly database: Database,
    private readonly counts: QueueCounts,
    private readonly fleet: Fleet,
    private readonly outages: Outages,
    private readonly budgets: Budgets,
    private readonly directory: Directory,
    private readonly reconciliations: Reconciliations,
  ) {}

  onModuleInit(): void {
    this.register(() => this.counts.read(), {
      backlog_jobs: [
        'Work that could run now, or is running',
        (queues) => queues.map((queue) => [queue.ready + queue.running, { pool: queue.id }]),
      ],
      backlog_oldest_seconds: [
        'How long the oldest ready job has been due',
        (queues) => queues.map((queue) => [queue.oldest_ready_seconds, { pool: queue.id }]),
      ],
      waiting_jobs: [
        'Work that more workers would not help',
        (queues) =>
          queues.flatMap((queue) =>
            (['scheduled', 'throttled', 'waiting_for_budget', 'halted', 'away'] as const).map(
              (reason): [number, Attributes] => [queue[reason], { pool: queue.id, reason }],
            ),
          ),
      ],
    });
    this.register(() => this.fleet.status(), {
      workers: ['Workers that are alive', ({ workers }) => [[workers.length]]],
      pool_workers: [
        'Workers and gateways that run the jobs of each pool',
        ({ workers }) => POOLS.map((pool) => [workers.filter(({ pools }) => pools.includes(pool)).length, { pool }]),
      ],
      dead_letters: ['Dead letters that await an admin', (status) => [[status.dead_letters]]],
      unconfirmed_charges: ['Charges whose true cost is unknown', (status) => [[status.unconfirmed_charges]]],
      failing_deliveries: ['Webhook deliveries that are being retried', (status) => [[status.failing_deliveries]]],
      outages: ['Upstreams, accounts and models whose work is paused', () => [[this.outages.all().length]]],
    });
    this.register(async () => (await this.reconciliations.list({ limit: 2 })).data, {
      bill_difference_usd: [
        'What OpenRouter has billed beyond the ledger, on the latest UTC day and on the one before',
        (days) =>
          days.map(({ difference_usd: usd }, index) => [Number(usd), { day: index === 0 ? 'latest' : 'previous' }]),
      ],
      upstream_key_left_ratio: [
        "The share that is left of an OpenRouter key's own limit",
        ([latest]) =>
          (latest?.keys ?? [])
            .filter(({ limit_usd: limit }) => Number(limit) > 0)
            .map((key) => [
              Number(key.remaining_usd) / Number(key.limit_usd),
              { department: key.department ?? '(shared)' },
            ]),
      ],
    });
    this.register(() => readOldestSnapshot(this.database), {
      oldest_snapshot_transactions: [
        'The age of the oldest snapshot in Postgres, which keeps dead rows from being removed',
        ({ ageTransactions }) => [[ageTransactions]],
      ],
    });
    const readBudgets = async (): ReturnType<Budgets['viewsOf']> => {
      const slugs = await this.directory.departmentSlugs(MAX_DEPARTMENTS);
      return this.budgets.viewsOf([
        { scope: 'organization', subject: ORGANIZATION },
        ...slugs.map((subject) => ({ scope: 'department' as const, subject })),
      ]);
    };
    this.register(readBudgets, {
      budget_used_ratio: [
        "The share spent of the organisation's and the departments' budgets",
        (budgets) =>
          budgets
            .filter(({ limit_usd: limit }) => Number(limit) > 0)
            .map(({ scope, subject, period, ...budget }) => [
              Number(budget.spent_usd) / Number(budget.limit_usd),
              { scope, subject, period },
            ]),
      ],
    });
  }

  private register<Reading>(read: () => Promise<Reading>, definitions: Gauges<Reading>): void {
    const { meter } = this.metrics;
    const gauges = Object.entries(definitions).map(([name, [description, seriesOf]]) => ({
      seriesOf,
      gauge: meter.createObservableGauge(`sluice_${name}`, { description }),
    }));

    meter.addBatchObservableCallback(
      async (result) => {
        const now = await read();
        for (const { gauge, seriesOf } of gauges)
          for (const [value, labels] of seriesOf(now)) result.observe(gauge, value, labels);
      },
      gauges.map(({ gauge }) => gauge),
    );
  }
}
