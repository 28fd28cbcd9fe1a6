import { Environment } from '@sluice/config';
import {
  asArray,
  asObject,
  type BatchInput,
  type BatchView,
  type Endpoint,
  type EstimateView,
  type FileView,
  type JsonObject,
  type List,
  messageOf,
  type TemplateView,
  UsageError,
} from '@sluice/contracts';
import { openAsBlob } from 'node:fs';
import { NotFoundError } from 'openai';
import { FormData, Response } from 'undici';
import { GatewayClient } from '../gateway-client.js';
import type { Terms } from './bookmark.js';

/** An older upload is sent again, which renews it. Otherwise retention could take it while its batch runs. */
const FRESH_SECONDS = 86_400;

function batchInputOf(fileId: string, endpoint: Endpoint, terms: Terms): Partial<Record<keyof BatchInput, unknown>> {
  return {
    input_file_id: fileId,
    endpoint,
    completion_window: '7d',
    max_cost_usd: terms.maxCostUsd,
    lane: terms.lane,
    validate_output: terms.isChecked,
    reuse: terms.reuses,
    finish_by: terms.finishBySeconds,
  };
}

/** The gateway, as the commands for callers need it. */
export class Api extends GatewayClient {
  constructor(env: Environment) {
    super(env, '/v1');
  }

  upload(path: string, filename: string): Promise<string> {
    return this.once(() => this.send(path, filename, 'batch'));
  }

  /** Safe to repeat, since the same bytes and name give the same id. */
  uploadDocument(path: string, filename: string): Promise<string> {
    return this.withRetries(() => this.send(path, filename, 'user_data'));
  }

  /** An earlier upload of these bytes under this name. */
  async findDocument(sha256: string, filename: string): Promise<string | undefined> {
    const query = { sha256, purpose: 'user_data' };
    const { data } = await this.withRetries(() => this.client.get<List<FileView>>('/files', { query }));
    const nowSeconds = Date.now() / 1000;
    const isFresh = (file: FileView): boolean =>
      file.created_at > nowSeconds - FRESH_SECONDS && file.expires_at > nowSeconds + FRESH_SECONDS;
    // A form escapes a name's quotes.
    return data.find((file) => [filename, filename.replaceAll('"', '%22')].includes(file.filename) && isFresh(file))
      ?.id;
  }

  private async send(path: string, filename: string, purpose: string): Promise<string> {
    const form = new FormData();
    form.set('purpose', purpose);
    if (purpose === 'user_data') form.set('reuse', 'true');
    form.set('file', await openAsBlob(path), filename);
    // As a stream, so that the file is never in memory.
    const { body, headers } = new Response(form);
    const options = { body, headers: { 'content-type': headers.get('content-type') } };
    return (await this.client.post<{ id: string }>('/files', options)).id;
  }

  hasFile(id: string): Promise<boolean> {
    return this.once(() =>
      this.client.files.retrieve(id).then(
        () => true,
        (error: unknown) => (error instanceof NotFoundError ? false : Promise.reject(error as Error)),
      ),
    );
  }

  async removeFile(id: string): Promise<void> {
    await this.once(() => this.client.files.delete(id));
  }

  estimate(fileId: string, endpoint: Endpoint, terms: Terms, sample?: number): Promise<EstimateView> {
    const body = { ...batchInputOf(fileId, endpoint, terms), sample };
    return this.once(() => this.client.post('/batches/estimate', { body }));
  }

  /** The file's id as the key makes this safe to repeat, if the last run was ended before it could note the batch. */
  create(fileId: string, endpoint: Endpoint, terms: Terms): Promise<BatchView> {
    const body = batchInputOf(fileId, endpoint, terms);
    return this.withRetries(() => this.client.post('/batches', { body, headers: { 'idempotency-key': fileId } }));
  }

  /** Among the latest hundred. */
  async batchOfFile(fileId: string): Promise<BatchView | undefined> {
    const { data } = await this.withRetries(() =>
      this.client.get<List<BatchView>>('/batches', { query: { limit: 100 } }),
    );
    return data.find((batch) => batch.input_file_id === fileId);
  }

  cancel(id: string): Promise<BatchView> {
    return this.withRetries(() => this.client.post(`/batches/${id}/cancel`));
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
