import { type AttemptView, formatUsd, parseUsd, sum } from '@sluice/contracts';
import { dollars } from '../run/progress.js';

export type Flaw = 'failed' | 'empty' | 'invalid';

const FLAWS: Flaw[] = ['failed', 'empty', 'invalid'];
const HEADER = ['', 'Calls', 'Median ms', 'p95 ms', 'Tokens in', 'Tokens out', 'Cost', 'Failed', 'Empty', 'Invalid'];
const FLAW_BY_CODE: Record<string, Flaw> = {
  upstream_empty_answer: 'empty',
  invalid_output: 'invalid',
  output_cut_off: 'invalid',
};

/** What one model or provider did. It counts calls, not inputs, so that Sluice's own retries hide nothing. */
export class Tally {
  private readonly attempts: AttemptView[] = [];
  private readonly flaws: Flaw[] = [];
  private refusals = 0;
  firstError: string | undefined;

  constructor(readonly name: string) {}

  /** `flaw` is that of the answer, if there was one. */
  add(attempts: AttemptView[], flaw: Flaw | undefined): void {
    this.attempts.push(...attempts);
    if (flaw) this.flaws.push(flaw);
    for (const { error } of attempts) {
      if (!error || error.code === 'outrun') continue;
      this.flaws.push(FLAW_BY_CODE[error.code] ?? 'failed');
      this.firstError ??= error.message;
    }
  }

  /** For an input that failed with no call, or whose call was still running at its deadline. */
  addRefusal(message: string): void {
    this.refusals++;
    this.flaws.push('failed');
    this.firstError ??= message;
  }

  cells(): string[] {
    const { attempts } = this;
    const calls = attempts.length + this.refusals;
    const timesMs = attempts
      .flatMap(({ error, duration_ms: ms }) => (error || ms === null ? [] : [ms]))
      .sort((a, b) => a - b);
    const percentile = (share: number): number | string => timesMs[Math.ceil(share * timesMs.length) - 1] ?? '-';
    const tokens = (name: 'prompt_tokens' | 'completion_tokens'): number =>
      attempts.reduce((total, attempt) => total + (attempt[name] ?? 0), 0);
    const cost = dollars(formatUsd(sum(attempts.map(({ cost_usd: usd }) => parseUsd(usd) ?? 0n))));
    const rates = FLAWS.map(
      (flaw) => `${((100 * this.flaws.filter((one) => one === flaw).length) / Math.max(calls, 1)).toFixed(1)}%`,
    );
    return [
      this.name,
      calls,
      percentile(0.5),
      percentile(0.95),
      tokens('prompt_tokens'),
      tokens('completion_tokens'),
      cost,
      ...rates,
    ].map(String);
  }
}

export function tableOf(tallies: Tally[]): string {
  const rows = [HEADER, ...tallies.map((tally) => tally.cells())];
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows
    .map((row) =>
      row.map((cell, column) => (column === 0 ? cell.padEnd(widthOf(0)) : cell.padStart(widthOf(column)))).join('  '),
    )
    .join('\n');
}
