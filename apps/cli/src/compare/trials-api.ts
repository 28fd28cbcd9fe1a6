import type { JsonObject, List, TrialEstimate, TrialRowView, TrialView } from '@sluice/contracts';
import { Api } from '../run/api.js';

export class TrialsApi extends Api {
  estimateTrial(body: JsonObject): Promise<TrialEstimate> {
    return this.once(() => this.client.post('/trials/estimate', { body }));
  }

  /** The file's id as the key makes this safe to repeat. */
  startTrial(fileId: string, body: JsonObject): Promise<TrialView> {
    return this.withRetries(() => this.client.post('/trials', { body, headers: { 'idempotency-key': fileId } }));
  }

  trial(id: string): Promise<TrialView> {
    return this.withRetries(() => this.client.get(`/trials/${id}`));
  }

  capTrial(id: string, capUsd: string): Promise<TrialView> {
    return this.withRetries(() => this.client.patch(`/trials/${id}`, { body: { max_cost_usd: capUsd } }));
  }

  cancelTrial(id: string): Promise<TrialView> {
    return this.withRetries(() => this.client.post(`/trials/${id}/cancel`));
  }

  async *rows(id: string): AsyncGenerator<TrialRowView, undefined> {
    for (let after: string | undefined; ;) {
      const query = { after, limit: 200 };
      const page = await this.withRetries(() => this.client.get<List<TrialRowView>>(`/trials/${id}/rows`, { query }));
      yield* page.data;
      if (!page.has_more || page.last_id === null) return;
      after = page.last_id;
    }
  }
}
