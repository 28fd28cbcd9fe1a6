import { setTimeout as sleep } from 'node:timers/promises';
import { batchLine, type Caller, chat, usd } from '../support/client.js';
import { eventually, times } from '../support/eventually.js';
import type { Stack } from '../support/stack.js';

const BATCH_LINES = 100;
const LIMIT_STEP_NANOS = 150_000;

/** Mixed work from clients who remember what they were told. Each prompt carries a mark that is its own. */
export class Traffic {
  /** The jobs that were acknowledged, and the answer, if the client saw one. */
  readonly jobs = new Map<string, { caller: Caller; mark: string; answerId?: string }>();
  readonly batches = new Map<string, { caller: Caller; marks: string[] }>();
  /** The highest limit that the tight department may have had so far. */
  limitNanos = 20 * LIMIT_STEP_NANOS;
  isOver = false;
  private marks = 0;

  constructor(
    private readonly stack: Stack,
    private readonly roomy: Caller,
    private readonly tight: Caller,
    private readonly random: () => number,
  ) {}

  run() {
    const loop = async (step, pauseMs) => {
      while (!this.isOver) {
        // A request that fails was not acknowledged, and so was promised nothing.
        await step().catch(() => sleep(100));
        await sleep(pauseMs);
      }
    };
    return Promise.all([
      ...times(8, () => loop(() => this.call(), 20)),
      ...times(3, () => loop(() => this.submit(), 30)),
      loop(() => this.batch(), 1500),
      loop(() => this.editBudget(), 2000),
    ]);
  }

  private next() {
    const { gateways } = this.stack;
    const caller = this.random() < 0.3 ? this.tight : this.roomy;
    const mark = `mark-${++this.marks}.`;
    // The two departments use different models, so the upstream's own bill tells them apart.
    const body = chat(mark, {
      model: caller === this.tight ? 'openai/gpt-4.1-mini' : 'openai/gpt-4o-mini',
      max_tokens: 20,
    });
    return { caller, mark, body, client: caller.at(gateways[Math.floor(this.random() * gateways.length)].url) };
  }

  private async call() {
    const { caller, client, mark, body } = this.next();
    const signal = AbortSignal.timeout(this.random() < 0.1 ? 40 : 30_000);
    const response = await client.fetch(
      'POST',
      '/chat/completions',
      { ...body, stream: this.random() < 0.5 },
      { signal },
    );
    const id = response.headers.get('x-sluice-job-id');
    if (id) this.jobs.set(id, { caller, mark });
    const text = await response.text();
    if (response.ok && !text.includes('"error"')) this.jobs.get(id).answerId = /"id":"(gen-[^"]+)"/.exec(text)[1];
  }

  private async submit() {
    const { caller, mark, body } = this.next();
    // Repeated under one key until it is acknowledged, which must not make two jobs.
    const { id } = await eventually(
      () => caller.ok('POST', '/jobs', { body }, { headers: { 'idempotency-key': mark } }),
      60_000,
    );
    this.jobs.set(id, { caller, mark });
    if (this.random() < 0.1) await sleep(this.random() * 60).then(() => caller.post(`/jobs/${id}/cancel`));
  }

  private async batch() {
    const marks = times(BATCH_LINES, () => `mark-${++this.marks}.`);
    const id = await this.roomy.startBatch(
      marks.map((mark, index) => batchLine(index, chat(mark, { max_tokens: 20 }))).join('\n'),
    );
    this.batches.set(id, { caller: this.roomy, marks });
    if (this.random() < 0.2) await sleep(this.random() * 500).then(() => this.roomy.post(`/batches/${id}/cancel`));
  }

  private editBudget() {
    this.limitNanos += LIMIT_STEP_NANOS;
    return this.stack.admin.put(`/budgets/department/${this.tight.department}/total`, {
      limit_usd: usd(this.limitNanos),
    });
  }
}
