import { Environment } from '@sluice/config';
import type { RunEstimate, RunView, StepContent } from '@sluice/contracts';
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

  step(id: string, name: string): Promise<StepContent> {
    return this.withRetries(() => this.client.get(`/runs/${id}/steps/${name}`));
  }

  setCap(id: string, capUsd: string): Promise<RunView> {
    return this.withRetries(() =>
      this.client.patch(`/runs/${encodeURIComponent(id)}`, { body: { max_cost_usd: capUsd } }),
    );
  }

  giveInput(id: string, name: string, body: object): Promise<RunView> {
    return this.once(() =>
      this.client.post(`/runs/${encodeURIComponent(id)}/steps/${encodeURIComponent(name)}/input`, { body }),
    );
  }
}

/** Nobody else will raise a run's own cap. */
export function isAtCap({ status, waiting }: RunView): boolean {
  return status === 'waiting_for_budget' && waiting?.message.startsWith("The run's") === true;
}
