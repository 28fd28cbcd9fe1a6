import type { AccountView, List } from '@sluice/contracts';
import type { Simulator } from '@sluice/simulator';
import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import OpenAI, { toFile } from 'openai';
import { CACHED_ROUTE, DEPARTMENTS, type Workload } from './company.js';

const DAY_MS = 86_400_000;
const HISTORY_DAYS = 30;
const BATCH_LINES = 600;

/** Real requests to the gateway, from the demo's departments. */
export class Traffic {
  private readonly clients = new Map<Workload, OpenAI>();
  private readonly admin: OpenAI;

  constructor(
    private readonly url: string,
    adminKey: string,
    private readonly simulator: Simulator,
  ) {
    this.admin = new OpenAI({ baseURL: `${url}/admin/v1`, apiKey: adminKey });
  }

  /** Returns whether the folder already has a history. */
  async setUp(): Promise<boolean> {
    const hasHistory = (await this.admin.get<List<unknown>>('/budgets')).data.length > 0;
    await this.admin.put('/routes/answers', { body: CACHED_ROUTE });
    for (const { slug, name, workloads } of DEPARTMENTS) {
      await this.admin.put(`/departments/${slug}`, { body: { name } });
      for (const workload of workloads) {
        await this.admin.put(`/users/${workload.user}`, { body: { department: slug } });
        const [known] = (await this.admin.get<List<{ id: string }>>(`/keys?user=${workload.user}`)).data;
        const body = { user: workload.user, name: 'Production' };
        const rotated =
          known && (await this.admin.post<{ key: string }>(`/keys/${known.id}/rotate`).catch(() => undefined));
        const { key } = rotated ?? (await this.admin.post<{ key: string }>('/keys', { body }));
        this.clients.set(workload, new OpenAI({ baseURL: `${this.url}/v1`, apiKey: key, maxRetries: 0 }));
      }
    }
    return hasHistory;
  }

  /** Lives through the past month quickly. `inThePast` dates what the calls leave. Then sets budgets to suit. */
  async makeHistory(
    inThePast: (agoMs: number, calls: () => Promise<unknown>) => Promise<void>,
    stopping: AbortSignal,
  ): Promise<void> {
    Object.assign(this.simulator.settings, { latencyMs: 0, outputTokens: 8000 });
    for (let daysAgo = HISTORY_DAYS; daysAgo >= 0 && !stopping.aborted; daysAgo--) {
      const busyness = [0, 6].includes(new Date(Date.now() - daysAgo * DAY_MS).getUTCDay()) ? 0.3 : 1;
      const calls = [...this.clients.keys()].flatMap((workload) =>
        Array.from({ length: Math.ceil((workload.callsPerDay * busyness * randomInt(60, 120)) / 100) }, () => workload),
      );
      await inThePast(daysAgo * DAY_MS, () => Promise.all(calls.map((workload) => this.call(workload))));
    }
    let totalUsd = 0;
    for (const { id, forecast_usd: forecast } of (await this.admin.get<List<AccountView>>('/accounts?scope=department'))
      .data) {
      const limitUsd = Math.ceil(Number(forecast) * (DEPARTMENTS.find(({ slug }) => slug === id)?.headroom ?? 1)) || 1;
      await this.admin.put(`/budgets/department/${id}/month`, { body: { limit_usd: limitUsd } });
      totalUsd += limitUsd;
    }
    await this.admin.put('/budgets/organization/default/month', { body: { limit_usd: totalUsd } });
  }

  /** Short calls, a slow batch and a few failures, until it is time to stop. */
  async keepBusy(stopping: AbortSignal): Promise<void> {
    Object.assign(this.simulator.settings, { latencyMs: 1200, outputTokens: 150, failurePercent: 2 });
    this.simulator.faults.add(
      { kind: 'status', status: 500, match: 'doomed', times: 5 },
      { kind: 'reset', match: 'unlucky' },
    );
    const workloads = [...this.clients.keys()];
    const [first] = workloads;
    for (const prompt of ['A doomed request.', 'An unlucky request.']) if (first) void this.call(first, prompt);
    await this.startBatch();
    while (!stopping.aborted) {
      const workload = workloads[randomInt(workloads.length)];
      if (workload) void this.call(workload);
      await sleep(randomInt(200, 1200));
    }
  }

  private async startBatch(): Promise<void> {
    const [workload, client] = [...this.clients].find(([{ route }]) => route === 'classification') ?? [];
    if (!workload || !client) return;
    await this.admin.put(`/rate-limits/user/${workload.user}`, { body: { max_concurrent: 3 } });
    const lines = Array.from({ length: BATCH_LINES }, (_, index) => {
      return JSON.stringify({
        custom_id: `ticket-${index}`,
        body: { model: workload.route, messages: [{ role: 'user', content: workload.prompt }] },
      });
    });
    const file = await client.files.create({
      purpose: 'batch',
      file: await toFile(Buffer.from(lines.join('\n')), 'tickets.jsonl'),
    });
    await client.batches.create({ input_file_id: file.id, endpoint: '/v1/chat/completions', completion_window: '24h' });
  }

  /** A refusal or a failure is part of the show. */
  private async call(workload: Workload, prompt?: string): Promise<void> {
    const { route, maxTokens, project } = workload;
    // One in three repeats an earlier request, which a route with a cache answers for nothing.
    const content = prompt ?? `${workload.prompt} (${randomInt(3) === 0 ? 0 : randomInt(1e9)})`;
    await this.clients
      .get(workload)
      ?.chat.completions.create({
        model: route,
        messages: [{ role: 'user', content }],
        max_completion_tokens: maxTokens,
        metadata: { project },
      })
      .catch(() => undefined);
  }
}
