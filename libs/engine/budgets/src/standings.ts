import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { budgetId, type Nanos, type Period, PERIODS } from '@sluice/contracts';
import { type Queryable, RowSet, statement } from '@sluice/database';
import { Clock } from '@sluice/runtime';
import { type Account, accountId, type Standing } from './admission.js';
import { AWAITED_SQL } from './balances/awaited-charges.js';
import { type Calendar, calendarAt, type PeriodSpan } from './periods.js';
import { eachValueOf } from './tags/tag-accounts.js';
import { readIncreases, totalOf } from './increases/increase.js';

/** Where to look for an account's budgets. */
interface Source extends Account {
  /** The account's own subject, or for a tag also that of its budgets for each value. */
  budgetSubject: string;
}

export const SOURCES = new RowSet<Source>({
  scope: ['text', 'scope'],
  subject: ['text', 'budgetSubject'],
  spender: ['text', 'subject'],
});

export const SPANS = new RowSet<PeriodSpan & { period: Period }, 'spans'>(
  {
    period: ['text', 'period'],
    first_day: ['date', 'firstDay'],
    last_day: ['date', 'lastDay'],
  },
  'spans',
);

const READ_STANDINGS = statement<
  Omit<Standing, 'beganAt' | 'resetsAt' | 'firstDay' | 'alertPercents' | 'increases'> & {
    alertPercents: string | null;
    increases: string | null;
  }
>(
  'read_standings',
  `SELECT b.scope, spender AS subject, b.period, b.inherited OR b.subject <> spender AS inherited, b.enforcement,
     b.limit_nanos AS "limitNanos",
     b.increases, b.alert_percents AS "alertPercents", used.*,
     CASE b.scope WHEN 'batch' THEN (SELECT kind FROM groups WHERE id = spender) END AS "groupKind"
   FROM ${SOURCES.as('account', 'place')}
   JOIN budgets b USING (scope, subject)
   JOIN ${SPANS.as('span', 'place')} USING (period)
   CROSS JOIN LATERAL (
     SELECT greatest(sum(spent_nanos), 0)::bigint AS "spentNanos", coalesce(sum(held_nanos), 0)::bigint AS "heldNanos"
     FROM (
       SELECT scope, subject, day, spent_nanos, held_nanos FROM balances
       UNION ALL SELECT scope, subject, day, -nanos, nanos FROM (${AWAITED_SQL}) awaited
     ) amounts
     WHERE scope = b.scope AND subject = spender AND day BETWEEN span.first_day AND span.last_day
   ) used
   ORDER BY account.place, span.place`,
);

const SUM_BATCHES = statement<{ subject: string; spentNanos: Nanos }>(
  'sum_batches',
  `SELECT subject, sum(spent_nanos)::bigint AS "spentNanos" FROM balances
   WHERE scope = 'batch' AND subject = ANY($groupIds) GROUP BY subject`,
);

export function spansOf({ periods }: Calendar): (PeriodSpan & { period: Period })[] {
  return PERIODS.map((period) => ({ period, ...periods[period] }));
}

export function distinctAccounts(accounts: Account[]): Account[] {
  return [...new Map(accounts.map((account) => [accountId(account), account])).values()];
}

export function sourcesOf(accounts: Account[]): Source[] {
  return accounts.flatMap(({ scope, subject }) => {
    const each = scope === 'tag' ? eachValueOf(subject) : subject;
    const own = { scope, subject, budgetSubject: subject };
    return each === subject ? own : [{ scope, subject, budgetSubject: each }, own];
  });
}

/** Reads where budgets stand in the current period. */
@Injectable()
export class Standings {
  private calendar: Calendar | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {}

  today(): Calendar {
    const now = this.clock.now();
    if (!this.calendar || now < this.calendar.startsAt || now >= this.calendar.endsAt) {
      this.calendar = calendarAt(now, this.settings.timeZone);
    }
    return this.calendar;
  }

  /** Every budget of these accounts. */
  async of(source: Queryable, accounts: Account[], calendar = this.today()): Promise<Standing[]> {
    const rows = await source.query(READ_STANDINGS, {
      ...SOURCES.values(sourcesOf(distinctAccounts(accounts))),
      ...SPANS.values(spansOf(calendar)),
    });
    // A value's own budget comes later, and so replaces the one for each value.
    return Array.from(new Map(rows.map((row) => [budgetId(row), row])).values(), (row) => {
      const increases = readIncreases(row.increases, this.clock.now());
      const own = row.alertPercents === null ? undefined : (JSON.parse(row.alertPercents) as number[]);
      const { scope, subject, period, inherited, enforcement, spentNanos, heldNanos } = row;
      const { firstDay, beganAt, resetsAt } = calendar.periods[period];
      return {
        scope,
        subject,
        period,
        inherited,
        enforcement,
        spentNanos,
        heldNanos,
        firstDay,
        beganAt,
        resetsAt,
        increases,
        groupKind: row.groupKind,
        limitNanos: row.limitNanos + totalOf(increases),
        alertPercents: own ?? this.settings.budgetAlertPercents,
      };
    });
  }

  /** Those that can refuse a call. */
  async hardOf(source: Queryable, accounts: Account[], calendar = this.today()): Promise<Standing[]> {
    return (await this.of(source, accounts, calendar)).filter(({ enforcement }) => enforcement === 'hard');
  }

  /** What each batch has spent, whether or not it has a cap. */
  async spentByGroups(source: Queryable, groupIds: string[]): Promise<Map<string, Nanos>> {
    return new Map(
      (await source.query(SUM_BATCHES, { groupIds })).map(({ subject, spentNanos }) => [subject, spentNanos]),
    );
  }
}
