import type { BatchView, Waiting } from '@sluice/contracts';

const BAR_WIDTH = 24;
const PLAIN_LINE_EVERY_MS = 5000;

/** The waits that are worth a word. The others are a batch's ordinary course. */
export const HOLD_UPS: Partial<Record<Waiting['reason'], string>> = {
  batch_paused: 'paused',
  trial_paused: 'paused',
  pool_paused: 'pool paused',
  no_worker: 'no worker',
  retry: 'waiting to retry',
  memory: 'waiting for memory',
  rate_limit: 'at a rate limit',
  outage: 'waiting for an outage to end',
  economy: 'away at the upstream',
  budget_holds: 'taking turns at a budget',
  budget: 'waiting for budget',
  over_limit: 'waiting for budget',
};

/** Two significant digits for small amounts, so that a fraction of a cent does not read as nothing. */
export function dollars(usd: string): string {
  const amount = Number(usd);
  const digits =
    amount > 0 && amount < 0.1
      ? { maximumSignificantDigits: 2 }
      : { minimumFractionDigits: 2, maximumFractionDigits: 2 };
  return `$${amount.toLocaleString('en-US', digits)}`;
}

export function duration(exactSeconds: number): string {
  const seconds = Math.max(1, Math.round(exactSeconds));
  if (seconds < 90) return `${seconds} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

function describe(batch: BatchView): string {
  if (batch.status === 'validating') return 'Checking the file';
  const { total, completed, failed } = batch.request_counts;
  const parts = [
    `${completed + failed}/${total}`,
    failed > 0 && `${failed} failed`,
    batch.reused > 0 && `${batch.reused} reused`,
    dollars(batch.cost_usd),
    HOLD_UPS[batch.waiting?.reason ?? 'running'],
    batch.estimated_finish_at !== null && `about ${duration(batch.estimated_finish_at - Date.now() / 1000)} left`,
  ];
  return parts.filter(Boolean).join(', ');
}

/** A bar on a terminal; elsewhere a plain line now and then. */
export class StatusLine {
  private last = { text: '', atMs: 0 };

  constructor(private readonly output: Pick<NodeJS.WriteStream, 'isTTY' | 'columns' | 'write'>) {}

  /** `share` is from 0 to 1. The line after a brief one is not held back. */
  show(text: string, share: number, isBrief = false): void {
    if (this.output.isTTY) {
      const bar = '█'.repeat(Math.floor(BAR_WIDTH * share)).padEnd(BAR_WIDTH, '░');
      this.output.write(`\r\x1b[K${`${bar} ${text}`.slice(0, (this.output.columns || 80) - 1)}`);
    } else if (text !== this.last.text && Date.now() - this.last.atMs >= PLAIN_LINE_EVERY_MS) {
      this.output.write(`${text}\n`);
      this.last = { text, atMs: isBrief ? 0 : Date.now() };
    }
  }

  /** Is never held back. */
  showLast(text: string): void {
    this.last.atMs = 0;
    this.show(text, 1);
  }

  /** A sentence that stays. */
  say(text: string): void {
    this.clear();
    this.output.write(`${text}\n`);
  }

  clear(): void {
    if (this.output.isTTY) this.output.write('\r\x1b[K');
  }
}

export class ProgressDisplay extends StatusLine {
  private lastCause: string | undefined;
  private lastRisk: string | undefined;

  showBatch(batch: BatchView): void {
    const { waiting, at_risk: risk } = batch;
    const cause = waiting && HOLD_UPS[waiting.reason] && `${waiting.reason} ${batch.waiting_for_budget?.budget ?? ''}`;
    // A batch at a limit keeps starting and stopping, so a cause is printed again only after another.
    if (cause && cause !== this.lastCause) {
      this.say(waiting.message);
      this.lastCause = cause;
    }
    if (risk && risk.reason !== this.lastRisk) {
      this.say(risk.message);
      this.lastRisk = risk.reason;
    }
    const { total, completed, failed } = batch.request_counts;
    this.show(describe(batch), total && (completed + failed) / total, batch.status === 'validating');
  }
}
