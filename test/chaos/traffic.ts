import { Workflows } from './workflows.js';
import { setTimeout as sleep } from 'node:timers/promises';
import { batchLine, type Caller, chat, MODEL, nanos, usd } from '../support/client.js';
import { eventually, times } from '../support/eventually.js';
import type { Stack } from '../support/stack.js';
import { Agents, LEAST_AGENTS } from './agents.js';
import { requestWithDocuments } from './documents.js';
import { Leavers } from './leavers.js';

const LIMIT_STEP_NANOS = 150_000;
const MOST_OPEN_BATCHES = 3;

/** Only the department with the tight limit uses it, so the upstream's own bill tells that one's spending. */
export const TIGHT_MODEL = 'openai/gpt-4.1-mini';

/** Mixed work from clients who remember what they were told. Each prompt carries a mark that is its own. */
export class Traffic {
  /** The jobs that were acknowledged, and the answer or the error, if the client saw one. */
  readonly jobs = new Map<string, { caller: Caller; mark: string; answerId?: string; refusal?: string }>();
  readonly batches = new Map<string, { caller: Caller; marks: string[] }>();
  /** The most that the tight department may have been billed by now. */
  ceilingNanos = 0;
  acknowledged = 0;
  isOver = false;
  readonly leavers: Leavers;
  readonly workflows: Workflows;
  readonly agents: Agents;
  private limitNanos = 20 * LIMIT_STEP_NANOS;
  private marks = 0;
  /** Of the last batch in which every line succeeded. Running one of them again would count as a repeat. */
  private lastMarks: string[] = [];

  constructor(
    private readonly stack: Stack,
    private readonly roomy: Caller,
    private readonly tight: Caller,
    private readonly random: () => number,
    private readonly batchLines: number,
  ) {
    this.workflows = new Workflows(stack, roomy, () => `mark-${++this.marks}.`, random);
    this.agents = new Agents(stack, roomy);
    this.leavers = new Leavers(stack, [roomy.department, tight.department], () => `mark-${++this.marks}.`, random);
  }

  async prepare() {
    await this.agents.prepare();
    await this.setLimit(this.limitNanos);
    await this.stack.admin.put('/upstreams/openrouter/key', { key: 'stored-upstream-key' });
    const shadow = { model: MODEL, percent: 30, budget: `department/${this.roomy.department}/month` };
    await this.stack.admin.put('/routes/hedged', {
      models: [MODEL, 'openai/gpt-4.1-nano'],
      hedge_after_ms: 60,
      shadow,
    });
  }

  run() {
    const loop = async (step, pauseMs, isShort = () => false) => {
      while (!this.isOver || isShort()) {
        // A request that fails was not acknowledged, and so was promised nothing.
        await step().catch(() => sleep(100));
        await sleep(pauseMs);
      }
    };
    return Promise.all([
      ...times(8, () => loop(() => this.call(), 20)),
      ...times(3, () => loop(() => this.submit(), 30)),
      ...times(MOST_OPEN_BATCHES, () => loop(() => this.batch(), 500)),
      ...times(3, () => loop(() => this.workflows.step(), 50)),
      ...times(3, () =>
        loop(
          () => this.agents.step(false),
          2000,
          () => this.agents.count < LEAST_AGENTS,
        ),
      ),
      loop(() => this.agents.step(true), 500),
      loop(() => this.editBudget(), 1500),
      loop(() => this.leavers.step(), 1500),
    ]);
  }

  /** One stream through this gateway, which throws unless it is answered soon. */
  async probe(url: string) {
    const mark = `mark-${++this.marks}.`;
    const { headers, text } = await this.roomy
      .at(url)
      .complete(chat(mark, { stream: true, max_tokens: 20 }), { signal: AbortSignal.timeout(2000) });
    if (!text.includes('[DONE]') || text.includes('"error"')) throw new Error(text);
    this.acknowledge(headers.get('x-sluice-job-id'), this.roomy, mark);
  }

  private next(caller = this.random() < 0.2 ? this.tight : this.roomy) {
    const { gateways } = this.stack;
    const mark = `mark-${++this.marks}.`;
    const body = chat(mark, {
      model: caller === this.tight ? TIGHT_MODEL : this.random() < 0.2 ? 'hedged' : MODEL,
      max_tokens: 20,
    });
    return { caller, mark, body, client: caller.at(gateways[Math.floor(this.random() * gateways.length)].url) };
  }

  private async call(from?: Caller) {
    const { caller, client, mark, body } = this.next(from);
    const signal = AbortSignal.timeout(this.random() < 0.1 ? 40 : 15_000);
    const path = this.random() < 0.2 ? '/messages' : '/chat/completions';
    const response = await client.fetch('POST', path, { ...body, stream: this.random() < 0.5 }, { signal });
    const id = response.headers.get('x-sluice-job-id');
    if (id) this.acknowledge(id, caller, mark);
    const text = await response.text();
    if (response.ok && !text.includes('"error"')) this.jobs.get(id).answerId = /"id":"(gen-[^"]+)"/.exec(text)[1];
    else if (id) this.jobs.get(id).refusal = `${response.status} ${/"message":"([^"]*)/.exec(text)?.[1]}`;
  }

  private async submit() {
    const { caller, mark, body: plain } = this.next();
    const body = caller === this.roomy && this.random() < 0.15 ? await requestWithDocuments(caller, mark) : plain;
    const lane = this.random() < 0.3 ? 'economy' : 'direct';
    // Repeated under one key until it is acknowledged, which must not make two jobs.
    const { id } = await eventually(
      () => caller.ok('POST', '/jobs', { body, lane }, { headers: { 'idempotency-key': mark } }),
      60_000,
    );
    this.acknowledge(id, caller, mark);
    if (this.random() < 0.1) await sleep(this.random() * 60).then(() => caller.post(`/jobs/${id}/cancel`));
  }

  private acknowledge(id: string, caller: Caller, mark: string) {
    this.jobs.set(id, { caller, mark });
    this.acknowledged++;
  }

  private async batch() {
    const { roomy } = this;
    const isSpecial = this.random() < 0.5;
    // Half of its lines may have been answered in the batch before.
    const marks = times(
      this.batchLines,
      (index) => (isSpecial && index % 2 === 0 && this.lastMarks[index]) || `mark-${++this.marks}.`,
    );
    const lane = this.random() < 0.3 ? 'economy' : 'direct';
    // A near deadline takes its lines from the upstream's batch while they are gathered, away, or being settled.
    const terms = isSpecial ? { reuse: true, finish_by: Date.now() / 1000 + 12 + 8 * this.random() } : { lane };
    const id = await roomy.startBatch(
      marks.map((mark, index) => batchLine(index, chat(mark, { max_tokens: 40 }))).join('\n'),
      terms,
    );
    this.batches.set(id, { caller: roomy, marks });
    // One that has just ended refuses.
    if (this.random() < 0.15) await sleep(this.random() * 3000).then(() => roomy.send('POST', `/batches/${id}/cancel`));
    else this.acknowledged += marks.length;
    const hasEnded = async () =>
      ['completed', 'cancelled'].includes((await roomy.get(`/batches/${id}`).catch(() => ({}))).status);
    while (!this.isOver && !(await hasEnded())) await sleep(400);
    const { request_counts: counts } = await roomy.get(`/batches/${id}`);
    if (counts.completed === marks.length) this.lastMarks = marks;
  }

  private async editBudget() {
    this.limitNanos += LIMIT_STEP_NANOS * (this.random() < 0.25 ? -2 : 2);
    await this.setLimit(Math.max(this.limitNanos, 0));
    // Several times what the new room can pay for, all at once: only holds can stop these.
    await Promise.allSettled(times(30, () => this.call(this.tight)));
  }

  private async setLimit(limitNanos: number) {
    this.ceilingNanos = Math.max(this.ceilingNanos, limitNanos);
    const budget = await eventually(
      () => this.stack.admin.put(`/budgets/department/${this.tight.department}/total`, { limit_usd: usd(limitNanos) }),
      60_000,
    );
    // A lowered limit cannot take back what is spent or in flight. Beyond that, it binds from its answer on.
    this.ceilingNanos = Math.min(
      this.ceilingNanos,
      Math.max(limitNanos, nanos(budget.spent_usd) + nanos(budget.held_usd)),
    );
  }
}
