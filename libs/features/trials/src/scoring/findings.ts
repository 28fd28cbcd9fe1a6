// From a trial's scored rows to its report.
import { type Finding, formatUsd } from '@sluice/contracts';
import { type Answer, type Calls, type Design, type Flaw, nameOf, type Row } from '../design.js';
import { countOf, differenceOf, intervalOf, type Pairs, undecided, verdictOf } from './statistics.js';

/** Of the answers that went to the judge. Beyond these shares, what it did say is not to be relied on. */
const MOST_SHARES = { torn: 0.5, failed: 0.1 };

export type ScoredRow = Pick<Row, 'answers' | 'weight'>;

/** The arm whose scores stand for the baseline's. With no expected answers, that is its second answer. */
function yardstickOf({ hasExpected, candidates }: Design): number {
  return hasExpected ? 0 : candidates.length;
}

/** How many candidates were wrong where the baseline was not. */
export function gapOf(design: Design, answers: Answer[]): number {
  if (answers[yardstickOf(design)]?.agrees === false) return 0;
  return answers.slice(1, design.candidates.length).filter(({ agrees }) => agrees === false).length;
}

function pairsOf(rows: ScoredRow[], arm: number, yardstick: number): Pairs {
  const pairs = { both: 0, candidateOnly: 0, baselineOnly: 0, neither: 0 };
  for (const { answers } of rows) {
    const [own, other] = [answers[arm]?.agrees, answers[yardstick]?.agrees];
    if (own === undefined || other === undefined) continue;
    pairs[own ? (other ? 'both' : 'candidateOnly') : other ? 'baselineOnly' : 'neither']++;
  }
  return pairs;
}

/** The rows that a judge leaves open are just those whose answers differ, so without them any candidate would look good. */
function doubtAbout(answers: Answer[]): string | undefined {
  const judged = answers.filter(({ judgement }) => judgement !== undefined);
  const isMost = (kind: keyof typeof MOST_SHARES): boolean =>
    judged.filter(({ judgement }) => judgement === kind).length >
    Math.max(MOST_SHARES[kind] * judged.length, answers.length / 100);
  if (isMost('torn')) return 'The judge mostly chose by the order of the answers. Try another judge.';
  return isMost('failed') ? 'Too many answers have not been judged.' : undefined;
}

function callsView(
  all: Calls[],
): Pick<Finding, 'calls' | Flaw | 'median_ms' | 'p95_ms' | 'input_tokens' | 'output_tokens' | 'cost_usd'> {
  const total = (amountOf: (calls: Calls) => number): number => all.reduce((sum, calls) => sum + amountOf(calls), 0);
  const flawed = (flaw: Flaw): number => total(({ flaws }) => flaws.filter((one) => one === flaw).length);
  const timesMs = all.flatMap(({ ms }) => ms ?? []).sort((a, b) => a - b);
  const percentile = (share: number): number | null => timesMs[Math.ceil(share * timesMs.length) - 1] ?? null;
  return {
    ...{
      calls: total(({ count }) => count),
      failed: flawed('failed'),
      empty: flawed('empty'),
      invalid: flawed('invalid'),
    },
    ...{ median_ms: percentile(0.5), p95_ms: percentile(0.95) },
    input_tokens: total(({ inputTokens }) => inputTokens),
    output_tokens: total(({ outputTokens }) => outputTokens),
    cost_usd: formatUsd(BigInt(total(({ nanos }) => nanos))),
  };
}

/**
 * What the route really cost, times the candidate's price for the same calls. The route's prompt cache would not serve it.
 * A call that it could not be given, or did not answer, would still cost what it does now.
 */
function monthlyUsdOf({ volume }: Design, rows: ScoredRow[], arm: number): string | null {
  const sums = { own: 0, route: 0 };
  for (const { answers, weight } of rows) {
    const [own, stored] = [answers[arm]?.calls, answers[0]?.calls];
    if (!own || !stored || own.count === 0) continue;
    const ownNanos = own.uncachedNanos + (own.outputTokens === 0 ? stored.directNanos : 0);
    sums.own += weight * (arm === 0 ? stored.directNanos : ownNanos);
    sums.route += weight * stored.directNanos;
  }
  if (!volume || sums.route === 0) return null;
  const { monthlyNanos, triedShare } = volume;
  return formatUsd(BigInt(Math.round(monthlyNanos * (1 - triedShare + (triedShare * sums.own) / sums.route))));
}

export function findingsOf(design: Design, rows: ScoredRow[]): Finding[] {
  const yardstick = yardstickOf(design);
  const answersOf = (arm: number): Answer[] => rows.flatMap(({ answers }) => answers[arm] ?? []);
  return design.candidates.map((candidate, arm) => {
    const answers = answersOf(arm === 0 ? yardstick : arm);
    const scored = answers.filter(({ agrees }) => agrees !== undefined).length;
    const right = answers.filter(({ agrees }) => agrees).length;
    const doubt = doubtAbout(answers);
    const share = scored === 0 || doubt ? null : right / scored;
    const pairs = pairsOf(rows, arm, yardstick);
    const paired = arm === 0 || share === null || countOf(pairs) === 0 ? undefined : differenceOf(pairs);
    const decided = doubt ? undecided(doubt) : verdictOf(pairs, design.margin);
    const { model, provider = null, template = null } = candidate;
    return {
      ...{ name: nameOf(candidate), model, provider, template, scored },
      ...{ accuracy: design.hasExpected ? share : null, agreement: design.hasExpected ? null : share },
      interval: share === null ? null : intervalOf(right, scored),
      difference: paired?.difference ?? null,
      difference_interval: paired?.interval ?? null,
      ...(arm === 0 ? { verdict: null, reason: null } : decided),
      ...callsView(answersOf(arm).flatMap(({ calls }) => calls ?? [])),
      monthly_usd: monthlyUsdOf(design, rows, arm),
    };
  });
}
