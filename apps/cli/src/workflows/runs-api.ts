import { Environment } from '@sluice/config';
import {
  type List,
  type ReviewView,
  type RunEstimate,
  type RunSummary,
  type RunView,
  splitMembers,
  type StepContent,
} from '@sluice/contracts';
import { GatewayClient } from '../gateway-client.js';

/** The gateway's runs, with a user's key. */
export class RunsApi extends GatewayClient {
  constructor() {
    super(new Environment(process.env), '/v1');
  }

  estimate(body: object): Promise<RunEstimate> {
    return this.once(() => this.client.post('/runs/estimate', { body }));
  }

  /** With `earlierId`, it is a rerun. */
  start(body: object, idempotencyKey: string, earlierId?: string): Promise<RunView> {
    const path = earlierId === undefined ? '/runs' : `/runs/${encodeURIComponent(earlierId)}/rerun`;
    return this.withRetries(() => this.client.post(path, { body, headers: { 'idempotency-key': idempotencyKey } }));
  }

  get(id: string, waitSeconds = 0): Promise<RunView> {
    return this.withRetries(() => this.client.get(`/runs/${encodeURIComponent(id)}`, { query: { wait: waitSeconds } }));
  }

  /** Also gives the output as it was written, in which long numbers have all their digits. */
  async getExactly(id: string, waitSeconds: number): Promise<RunView & { outputJson: string }> {
    const path = `/runs/${encodeURIComponent(id)}`;
    const text = await this.withRetries(async () =>
      (await this.client.get(path, { query: { wait: waitSeconds } }).asResponse()).text(),
    );
    return { ...(JSON.parse(text) as RunView), outputJson: splitMembers(text).get('output') ?? 'null' };
  }

  async latest(): Promise<RunSummary[]> {
    return (await this.once(() => this.client.get<List<RunSummary>>('/runs', { query: { limit: 100 } }))).data;
  }

  async *reviews(): AsyncGenerator<ReviewView> {
    let page: List<ReviewView> | undefined;
    do {
      const query = { limit: 100, after: page?.last_id ?? undefined };
      page = await this.once(() => this.client.get<List<ReviewView>>('/reviews', { query }));
      yield* page.data;
    } while (page.has_more);
  }

  step(id: string, name: string, { isFollowing = false } = {}): Promise<StepContent> {
    return this[isFollowing ? 'withRetries' : 'once'](() =>
      this.client.get(`/runs/${encodeURIComponent(id)}/steps/${encodeURIComponent(name)}`),
    );
  }

  setCap(id: string, capUsd: string): Promise<RunView> {
    return this.withRetries(() =>
      this.client.patch(`/runs/${encodeURIComponent(id)}`, { body: { max_cost_usd: capUsd } }),
    );
  }

  giveInput(id: string, name: string, body: object): Promise<Pick<RunView, 'id' | 'status'>> {
    return this.once(() =>
      this.client.post(`/runs/${encodeURIComponent(id)}/steps/${encodeURIComponent(name)}/input`, { body }),
    );
  }
}

/** Nobody else will raise a run's own cap. */
export function isAtCap({ status, waiting }: RunView): boolean {
  return status === 'waiting_for_budget' && waiting?.message.startsWith("The run's") === true;
}
