import { Environment } from '@sluice/config';
import {
  asArray,
  asObject,
  type AttemptView,
  type BatchInput,
  type BatchView,
  type Endpoint,
  type EstimateView,
  type JsonObject,
  type Lane,
  messageOf,
  type TemplateView,
  UsageError,
} from '@sluice/contracts';
import { openAsBlob } from 'node:fs';
import { APIError } from 'openai';
import { FormData, Response } from 'undici';
import { GatewayClient } from '../gateway-client.js';

export interface CallRecord {
  attempts: AttemptView[];
  result: JsonObject | null;
  error: { message: string } | null;
}

/** The gateway, as the commands for callers need it. */
export class Api extends GatewayClient {
  constructor(env: Environment) {
    super(env, '/v1');
  }

  async upload(path: string, filename: string): Promise<string> {
    const form = new FormData();
    form.set('purpose', 'batch');
    form.set('file', await openAsBlob(path), filename);
    // As a stream, so that the file is never in memory.
    const { body, headers } = new Response(form);
    const options = { body, headers: { 'content-type': headers.get('content-type') } };
    return (await this.once(() => this.client.post<{ id: string }>('/files', options))).id;
  }

  async removeFile(id: string): Promise<void> {
    await this.once(() => this.client.files.delete(id));
  }

  estimate(fileId: string, endpoint: Endpoint, lane: Lane | undefined): Promise<EstimateView> {
    return this.once(() => this.client.post('/batches/estimate', { body: { input_file_id: fileId, endpoint, lane } }));
  }

  create(body: Partial<Record<keyof BatchInput, string>>, idempotencyKey: string): Promise<BatchView> {
    return this.withRetries(() =>
      this.client.post('/batches', { body, headers: { 'idempotency-key': idempotencyKey } }),
    );
  }

  batch(id: string): Promise<BatchView> {
    return this.withRetries(() => this.client.get(`/batches/${id}`));
  }

  setCap(id: string, capUsd: string): Promise<BatchView> {
    return this.withRetries(() => this.client.patch(`/batches/${id}`, { body: { max_cost_usd: capUsd } }));
  }

  template(reference: string): Promise<TemplateView> {
    return this.once(() => this.client.get(`/templates/${encodeURIComponent(reference)}`));
  }

  async providersOf(model: string): Promise<string[]> {
    const path = (model.includes('/') ? model : `openai/${model}`).split('/').map(encodeURIComponent).join('/');
    const { data } = await this.once(() => this.client.get<{ data: JsonObject }>(`/models/${path}/endpoints`));
    return [...new Set(asArray(data.endpoints).map((offer) => String(asObject(offer).tag)))];
  }

  /** Makes a call past the cache, and reads its job. Throws where going on could only repeat the failure. */
  call(endpoint: Endpoint, body: object, timeoutSeconds: number): Promise<CallRecord> {
    const headers = { 'cache-control': 'no-store', 'x-sluice-timeout-seconds': String(timeoutSeconds) };
    return this.once(async () => {
      const answer = await this.client
        .post(endpoint.slice('/v1'.length), { body, headers })
        .withResponse()
        .then(
          ({ response }) => response,
          (error: unknown) => error as APIError,
        );
      const id = answer.headers?.get('x-sluice-job-id');
      const isLost = answer instanceof Error && (answer.status === 402 || (!id && answer.status !== 400));
      if (isLost) throw answer;
      if (id) return this.client.get<CallRecord>(`/jobs/${id}`);
      return { attempts: [], result: null, error: { message: messageOf(answer) } };
    });
  }

  async *results(id: string): AsyncGenerator<Buffer> {
    const response = await this.withRetries(() => this.client.get(`/batches/${id}/results`).asResponse());
    try {
      for await (const piece of response.body ?? []) yield Buffer.from(piece as Uint8Array);
    } catch (error) {
      throw new UsageError(
        `The download broke off (${messageOf(error)}). Run the same command again to fetch the results.`,
      );
    }
  }
}
