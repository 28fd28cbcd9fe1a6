import { type Finding, TRIAL_LIMITS, type TrialEstimate, type TrialView } from '@sluice/contracts';
import { dollars } from '../run/progress.js';

const HEADER = ['', 'Calls', 'Median ms', 'p95 ms', 'Tokens in', 'Tokens out', 'Cost', 'Failed', 'Empty', 'Invalid'];

function percent(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}

/** The rates are of calls, not inputs, so that Sluice's own retries hide nothing. */
function callCells(finding: Finding): string[] {
  const { name, calls, median_ms: medianMs, p95_ms: p95Ms, failed, empty, invalid } = finding;
  return [
    ...[name, calls, medianMs ?? '-', p95Ms ?? '-', finding.input_tokens, finding.output_tokens].map(String),
    dollars(finding.cost_usd),
    ...[failed, empty, invalid].map((count) => percent(count / Math.max(calls, 1))),
  ];
}

/** No cell has a space, so that a script can split a line. */
function qualityCells({ accuracy, agreement, interval, verdict }: Finding): string[] {
  const share = accuracy ?? agreement;
  return [share === null ? '-' : percent(share), interval?.map(percent).join('-') ?? '-', verdict ?? 'baseline'];
}

/** On a few rows, agreement has no yardstick, and would only mislead. */
function showsQuality({ measure, rows }: TrialView): boolean {
  return measure === 'accuracy' || rows >= TRIAL_LIMITS.leastRows;
}

export function tableOf(trial: TrialView): string {
  const more = showsQuality(trial)
    ? [trial.measure === 'accuracy' ? 'Accuracy' : 'Agreement', 'Interval', 'Verdict']
    : [];
  const rows = [
    [...HEADER, ...more],
    ...trial.candidates.map((one) => [...callCells(one), ...(more.length > 0 ? qualityCells(one) : [])]),
  ];
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows
    .map((row) =>
      row.map((cell, column) => (column === 0 ? cell.padEnd(widthOf(0)) : cell.padStart(widthOf(column)))).join('  '),
    )
    .join('\n');
}

export function sentencesOf(trial: TrialView): string[] {
  const reasons = trial.candidates.flatMap(({ name, reason }) => (reason === null ? [] : `${name}: ${reason}`));
  const scored = trial.candidates[0]?.scored ?? 0;
  const rest =
    scored < trial.rows
      ? [`Only ${scored} of the ${trial.rows} rows have both an answer and something to compare it with.`]
      : [];
  return reasons.length > 0 && showsQuality(trial) ? [...reasons, ...rest, trial.note] : reasons;
}

export function likelyCostOf({ likely_usd: likely, judge_usd: judge }: TrialEstimate): string {
  const more = Number(judge) > 0 ? ` A judge adds about ${dollars(judge)} if every answer is prose and differs.` : '';
  return `Likely cost: ${dollars(likely)}.${more}`;
}
