import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { budgetId, formatUsd, type Nanos, type Payer } from '@sluice/contracts';
import { Database, RowSet, statement, takeDuty } from '@sluice/database';
import { MailOutbox } from '@sluice/notify/mail';
import { Routine } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { Outbox, type WebhookEvent } from '@sluice/notify/webhooks';
import { LRUCache } from 'lru-cache';
import { type Account, accountId, accountsOf, payerId, type Standing } from './admission.js';
import { budgetNamer } from './budget-names.js';
import { watchersOf } from './overseers.js';
import { Standings } from './standings.js';

const GATHER_MS = 200;
/** Catches what a worker saw but did not live to report, and limits that were lowered. */
const LOOK_AT_ALL_MS = 15_000;

const LIST_ACCOUNTS = statement<Account>(
  'list_budgeted_accounts',
  `SELECT DISTINCT scope, subject FROM budgets WHERE scope > 'batch'`,
);

const ALERTS = new RowSet<Alert>({
  budget_id: ['text', 'id'],
  first_day: ['text', 'firstDay'],
  percent: ['int', 'percent'],
  mark_nanos: ['bigint', 'markNanos'],
});

/** A row with no mark is taken to have been sent under today's limit. */
const FILL_IN_MARKS = statement(
  'fill_in_alert_marks',
  `UPDATE budget_alerts sent SET mark_nanos = alert.mark_nanos::numeric * sent.percent / alert.percent FROM ${ALERTS.as('alert')}
   WHERE sent.budget_id = alert.budget_id AND sent.first_day = alert.first_day AND sent.mark_nanos IS NULL`,
);

/** A percent is due again once a raise has put it above every amount that has been reported. */
const MARK_SENT = statement<{ name: string }>(
  'mark_alerts_sent',
  `INSERT INTO budget_alerts AS sent (${ALERTS.names}) SELECT * FROM ${ALERTS.as('alert')} ORDER BY 1, 2, 3
   ON CONFLICT (budget_id, first_day, percent) DO UPDATE SET mark_nanos = excluded.mark_nanos
   WHERE excluded.mark_nanos > sent.mark_nanos AND excluded.mark_nanos > (
     SELECT max(mark_nanos) FROM budget_alerts WHERE budget_id = sent.budget_id AND first_day = sent.first_day)
   RETURNING concat_ws(' ', budget_id, first_day, percent, mark_nanos) AS name`,
);

/** The users to whom a budget applies, and who have a webhook that could hear of it. */
const FIND_AUDIENCE = statement<{ slug: string }>(
  'find_budget_audience',
  `SELECT DISTINCT u.slug FROM webhook_endpoints e JOIN users u ON u.slug = e.user_slug
   WHERE e.url IS NOT NULL AND CASE $scope::text WHEN 'organization' THEN true WHEN 'department' THEN u.department = $subject WHEN 'user' THEN u.slug = $subject
     WHEN 'tag' THEN false -- Its value may name a person, so only admins hear of it.
     ELSE u.slug = (SELECT user_slug FROM api_keys WHERE id = $subject) END`,
);

interface Alert {
  name: string;
  id: string;
  firstDay: string;
  percent: number;
  markNanos: Nanos;
  standing: Standing;
}

/**
 * Holds stop spending just short of the limit, so a budget also counts as used up once it has turned a job away.
 * A budget that is less than half spent does not: there the job was simply too large.
 */
function percentsReached({ alertPercents, spentNanos, limitNanos }: Standing, hasRefused: boolean): number[] {
  const hasSpent = (percent: number): boolean => spentNanos * 100n >= limitNanos * BigInt(percent);
  const reached = alertPercents.filter(
    (percent) => hasSpent(percent) || (percent === 100 && hasRefused && hasSpent(50)),
  );
  return limitNanos === 0n ? [] : [...new Set(reached)].sort((a, b) => a - b);
}

function eventOf({ id, standing, percent }: Alert, name: string, users: string[]): WebhookEvent & { summary: string } {
  const { scope, subject, period, limitNanos, spentNanos, resetsAt } = standing;
  const data = {
    id,
    scope,
    subject,
    period,
    percent,
    enforcement: standing.enforcement,
    limit_usd: formatUsd(limitNanos),
    spent_usd: formatUsd(spentNanos),
    resets_at: resetsAt,
  };
  const state = percent === 100 ? 'is used up' : `has reached ${percent}%`;
  const summary = `${name} ${state}: $${data.spent_usd} of $${data.limit_usd} is spent.`;
  return { type: percent === 100 ? 'budget.exhausted' : 'budget.threshold_reached', data, users, summary };
}

/** Sends each of a budget's alerts once in a period, and again after a raise. It works from the balances, so a crash only delays one. */
@Injectable()
export class BudgetAlerts implements OnModuleDestroy {
  private readonly touched = new Map<string, Account>();
  private readonly refusing = new Set<string>();
  private readonly sent = new LRUCache<string, true>({ max: 100_000 });
  private readonly checking: Routine;
  private readonly listing: Routine;

  constructor(
    private readonly database: Database,
    private readonly standings: Standings,
    private readonly outbox: Outbox,
    private readonly mail: MailOutbox,
    log: Log,
  ) {
    this.checking = new Routine('Checking budget alerts', log, () => this.check());
    this.listing = new Routine('Listing budgets', log, async () => {
      if (await takeDuty(database, 'budget_alerts', LOOK_AT_ALL_MS * 0.9))
        this.touch(await database.query(LIST_ACCOUNTS));
    });
  }

  start(): void {
    this.listing.every(LOOK_AT_ALL_MS);
  }

  spent(payers: Payer[]): void {
    this.touch([...new Map(payers.map((payer) => [payerId(payer), payer])).values()].flatMap(accountsOf));
  }

  refused(budget: Standing): void {
    if (budget.scope !== 'batch') this.refusing.add(budgetId(budget));
    this.touch([budget]);
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all([this.checking.stop(), this.listing.stop()]);
  }

  private touch(accounts: Account[]): void {
    for (const account of accounts) if (account.scope !== 'batch') this.touched.set(accountId(account), account);
    this.checking.within(GATHER_MS);
  }

  private async check(): Promise<void> {
    const accounts = [...this.touched.values()];
    const refusing = new Set(this.refusing);
    this.touched.clear();
    this.refusing.clear();
    const alerts = (await this.standings.of(this.database, accounts))
      .flatMap((standing) => {
        const [id, { firstDay }] = [budgetId(standing), standing];
        return percentsReached(standing, refusing.has(id)).map((percent) => {
          const markNanos = (standing.limitNanos * BigInt(percent)) / 100n;
          return { name: `${id} ${firstDay} ${percent} ${markNanos}`, id, firstDay, percent, markNanos, standing };
        });
      })
      .filter(({ name }) => !this.sent.has(name));
    if (alerts.length > 0) await this.send(alerts);
    for (const { name } of alerts) this.sent.set(name, true);
  }

  private send(alerts: Alert[]): Promise<void> {
    return this.database.transaction(async (transaction) => {
      transaction.send(FILL_IN_MARKS, ALERTS.values(alerts));
      const marked = await transaction.query(MARK_SENT, ALERTS.values(alerts));
      const fresh = new Set(marked.map(({ name }) => name));
      const due = alerts.filter(({ name }) => fresh.has(name));
      const nameOf = await budgetNamer(
        transaction,
        due.map(({ standing }) => standing),
      );
      for (const alert of due) {
        const { id, standing } = alert;
        const audience = await transaction.query(FIND_AUDIENCE, { scope: standing.scope, subject: standing.subject });
        const event = eventOf(
          alert,
          nameOf(standing),
          audience.map(({ slug }) => slug),
        );
        this.outbox.add(transaction, [event]);
        // Of several marks that are passed at once, a person needs only the highest.
        if (due.findLast((other) => other.id === id) !== alert) continue;
        const text = event.summary + this.mail.linkTo('budgets');
        this.mail.add(transaction, {
          to: await watchersOf(transaction, standing),
          subject: event.summary.replace(/: [^:]*$/, ''),
          text,
        });
      }
    });
  }
}
