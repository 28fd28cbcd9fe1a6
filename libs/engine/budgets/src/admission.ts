import {
  type AnyBudgetAddress,
  type Enforcement,
  type Fault,
  fault,
  formatUsd,
  largest,
  type Nanos,
  ORGANIZATION,
  parseUsd,
  type Payer,
  SCOPES,
} from '@sluice/contracts';
import { tagSubjectsOf } from './tags/tag-accounts.js';
import { type Increase, totalOf } from './increases/increase.js';

export type Account = Pick<AnyBudgetAddress, 'scope' | 'subject'>;

/** A budget, and how much of it the current period has used. */
export interface Standing extends AnyBudgetAddress {
  /** For a cap: whether it is a batch's or a run's. */
  groupKind?: string | null;
  alertPercents: number[];
  firstDay: string;
  inherited: boolean;
  enforcement: Enforcement;
  /** With its increases. */
  limitNanos: Nanos;
  /** Those that have not ended, the first to end first. */
  increases: Increase[];
  beganAt: Date | null;
  spentNanos: Nanos;
  heldNanos: Nanos;
  resetsAt: Date | null;
}

/** `holds`: the amount would fit if other jobs' holds were released. `limit`: it would not fit even then. */
export type Obstacle = 'holds' | 'limit';

export type Admission = { granted: true } | { granted: false; obstacle: Obstacle; budget: Standing };

export function accountsOf(payer: Payer): Account[] {
  const { department, user, keyId, groupId } = payer;
  const subjects = { organization: ORGANIZATION, department, user, key: keyId };
  const accounts: Account[] = SCOPES.map((scope) => ({ scope, subject: subjects[scope] }));
  for (const subject of tagSubjectsOf(payer)) accounts.push({ scope: 'tag', subject });
  return groupId ? [...accounts, { scope: 'batch', subject: groupId }] : accounts;
}

export function payerId({ department, user, keyId, groupId, tags }: Payer): string {
  return `${department}/${user}/${keyId}/${groupId ?? ''}/${tags ?? ''}`;
}

export function accountId({ scope, subject }: Account): string {
  return `${scope}/${subject}`;
}

export function obstacleTo(amountNanos: Nanos, { limitNanos, spentNanos, heldNanos }: Standing): Obstacle | undefined {
  // A limit of zero is how an admin shuts an account off, so it stops free models too.
  if (limitNanos === 0n || spentNanos + amountNanos > limitNanos) return 'limit';
  return spentNanos + heldNanos + amountNanos > limitNanos ? 'holds' : undefined;
}

/** What would be free if no call were in flight. */
export function leftOf({ limitNanos, spentNanos }: Standing): Nanos {
  return largest(limitNanos - spentNanos);
}

function withLeastLeft(budgets: Standing[]): Standing | undefined {
  return budgets.reduce<Standing | undefined>(
    (least, one) => (least && leftOf(least) <= leftOf(one) ? least : one),
    undefined,
  );
}

/** The payer's hard budget with the least left. */
export function tightestOf(payer: Payer, standings: Standing[]): Standing | undefined {
  const own = accountsOf(payer).map(accountId);
  return withLeastLeft(standings.filter((budget) => budget.enforcement === 'hard' && own.includes(accountId(budget))));
}

/** Whether one of the payer's budgets has a limit of zero. */
export function isShutOff(payer: Payer, standings: Standing[]): boolean {
  const isOwn = (budget: Standing): boolean => accountsOf(payer).some((own) => accountId(own) === accountId(budget));
  return standings.some((budget) => budget.limitNanos === 0n && isOwn(budget));
}

export interface Bid {
  caller: Payer;
  amountNanos: Nanos;
  /** What it must leave of a budget to the jobs that were waiting before it. */
  aheadNanos?: (budget: Standing) => Nanos;
}

/** Decides a group's holds in order. Each one granted counts against those after it. */
export function admit(requests: Bid[], standings: Standing[]): Admission[] {
  const byAccount = Map.groupBy(
    standings.map((standing) => ({ ...standing })),
    accountId,
  );
  const byPayer = new Map<string, Standing[]>();
  return requests.map(({ caller, amountNanos, aheadNanos }) => {
    const budgets =
      byPayer.get(payerId(caller)) ?? accountsOf(caller).flatMap((account) => byAccount.get(accountId(account)) ?? []);
    byPayer.set(payerId(caller), budgets);
    for (const obstacle of ['limit', 'holds'] as const) {
      const budget = budgets.find((candidate) => obstacleTo(amountNanos, candidate) === obstacle);
      if (budget) return { granted: false, obstacle, budget };
    }
    const awaited = aheadNanos && budgets.find((budget) => obstacleTo(amountNanos + aheadNanos(budget), budget));
    if (awaited) return { granted: false, obstacle: 'holds', budget: awaited };
    for (const budget of budgets) budget.heldNanos += amountNanos;
    return { granted: true };
  });
}

const PERIOD_NAMES = { day: 'daily', week: 'weekly', month: 'monthly', total: 'total' };

export function budgetName({
  scope,
  subject,
  period,
  groupKind,
}: AnyBudgetAddress & Pick<Standing, 'groupKind'>): string {
  if (scope === 'batch') return `The ${groupKind ?? 'batch'}'s spending cap`;
  return `The ${PERIOD_NAMES[period]} budget of ${scope === 'organization' ? 'the organization' : `${scope} "${subject}"`}`;
}

/** The most that the budget can ever have room for, as things are set now. */
export function limitAfterReset({ limitNanos, increases, resetsAt }: Standing): Nanos {
  return limitNanos - totalOf(increases.filter(({ until }) => resetsAt !== null && until <= resetsAt));
}

interface Options {
  /** Says what would fit in the money that is left. */
  adviceFor?: (leftNanos: Nanos) => string;
  /** Sluice chooses the request's output cap, and so can make its hold smaller. */
  canShrink?: boolean;
}

export function budgetExceeded(
  budget: Standing,
  neededNanos: Nanos,
  { adviceFor = (): string => 'A lower max_tokens or a cheaper model may fit.', canShrink = false }: Options = {},
): Fault {
  const [leftNanos, laterNanos] = [leftOf(budget), limitAfterReset(budget)];
  const fitsLater = laterNanos > 0n && (neededNanos <= laterNanos || (canShrink && leftNanos < laterNanos));
  const reset = !budget.resetsAt
    ? 'It does not reset.'
    : fitsLater
      ? `It resets at ${budget.resetsAt.toISOString()}.`
      : 'It can never fit, unless the limit is raised.';
  return fault(
    402,
    'budget_exceeded',
    `${budgetName(budget)} has $${formatUsd(leftNanos)} of $${formatUsd(budget.limitNanos)} left, ` +
      `and this request could cost up to $${formatUsd(neededNanos)}. ${reset}` +
      (leftNanos > 0n ? ` ${adviceFor(leftNanos)}` : ''),
  );
}

/** What a request needed, by the refusal that `budgetExceeded` gave it. A job stores no more than that. */
export function neededBy({ code, message }: Pick<Fault, 'code' | 'message'>): Nanos | undefined {
  const amount = / left, and this request could cost up to \$(\d{1,20}\.\d{1,9})\. /.exec(message)?.[1];
  return code === 'budget_exceeded' ? parseUsd(amount) : undefined;
}

/** The most that one of these calls lacks of the budget. Undefined if it stops none. */
export function shortfallOf(budget: Standing, stopped: Bid[]): Nanos | undefined {
  const lacks = stopped
    .filter(({ caller }) => accountsOf(caller).some((account) => accountId(account) === accountId(budget)))
    .filter(({ amountNanos }) => budget.enforcement === 'hard' && obstacleTo(amountNanos, budget) === 'limit')
    .map(({ amountNanos }) => budget.spentNanos + amountNanos - budget.limitNanos);
  return lacks.length === 0 ? undefined : largest(...lacks);
}
