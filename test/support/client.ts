import { createRequire } from 'node:module';
import type OpenAI from 'openai';
import { eventually } from './eventually.js';

export const MODEL = 'openai/gpt-4o-mini';

export function chat(content: unknown = 'Hello', rest = {}) {
  return { model: MODEL, messages: [{ role: 'user' as const, content: content as string }], max_tokens: 100, ...rest };
}

/** Reads the API's decimal dollars, independently of the product's own parser. */
export function nanos(usd: string) {
  const [whole, fraction = ''] = usd.split('.');
  return Number(whole + fraction.padEnd(9, '0'));
}

export function usd(amountNanos: number) {
  return (amountNanos / 1e9).toFixed(9);
}

/** Plain HTTP with one key. A text or a buffer is sent as it is, anything else as JSON. */
export class Client {
  constructor(
    private readonly origin: () => string,
    readonly key: string,
    private readonly prefix: string,
  ) {}

  fetch(method: string, path: string, body?: unknown, { headers = {}, signal = undefined } = {}) {
    const isRaw =
      body === undefined || typeof body === 'string' || body instanceof Uint8Array || body instanceof FormData;
    return fetch(this.origin() + this.prefix + path, {
      method,
      signal,
      body: isRaw ? (body as string) : JSON.stringify(body),
      headers: {
        authorization: `Bearer ${this.key}`,
        ...(body !== undefined && !(body instanceof FormData) && { 'content-type': 'application/json' }),
        ...headers,
      },
    });
  }

  async send(method: string, path: string, body?: unknown, options = {}) {
    const response = await this.fetch(method, path, body, options);
    const text = await response.text();
    const isJson = response.headers.get('content-type')?.includes('application/json');
    return { status: response.status, headers: response.headers, text, body: isJson ? JSON.parse(text) : undefined };
  }

  /** The body of an answer that must be a success. */
  async ok(method: string, path: string, body?: unknown, options = {}) {
    const answer = await this.send(method, path, body, options);
    if (answer.status >= 300) throw new Error(`${method} ${path} answered ${answer.status}: ${answer.text}`);
    return answer.body ?? answer.text;
  }

  get(path: string) {
    return this.ok('GET', path);
  }

  put(path: string, body: unknown = {}) {
    return this.ok('PUT', path, body);
  }

  post(path: string, body?: unknown) {
    return this.ok('POST', path, body);
  }
}

export class Caller extends Client {
  readonly user: string;
  readonly department: string;
  readonly keyId: string;

  constructor(
    private readonly url: () => string,
    private readonly owner: { key: string; user: string; department: string; keyId: string },
  ) {
    super(url, owner.key, '/v1');
    ({ user: this.user, department: this.department, keyId: this.keyId } = owner);
  }

  /** The official client, given only a base URL and a key. */
  get openai(): OpenAI {
    // Loaded on first use, since that takes seconds and many suites never ask.
    const { OpenAI: Official } = createRequire(import.meta.url)('openai');
    return new Official({ baseURL: `${this.url()}/v1`, apiKey: this.key });
  }

  /** The same key at another gateway. */
  at(url: string) {
    return new Caller(() => url, this.owner);
  }

  complete(body: unknown = chat(), options = {}) {
    return this.send('POST', '/chat/completions', body, options);
  }

  /** The job behind a call's answer. */
  jobOf(answer: { headers: Headers }) {
    return this.finished(answer.headers.get('x-sluice-job-id'));
  }

  async submit(body: unknown = chat(), rest = {}): Promise<string> {
    return (await this.post('/jobs', { body, ...rest })).id;
  }

  job(id: string) {
    return this.get(`/jobs/${id}`);
  }

  finished(id: string) {
    return this.get(`/jobs/${id}?wait=60`);
  }

  async run(body: unknown = chat(), rest = {}) {
    return this.finished(await this.submit(body, rest));
  }

  async upload(content: string | Uint8Array | Blob, name = 'input.jsonl') {
    const form = new FormData();
    form.set('file', content instanceof Blob ? content : new Blob([content]), name);
    form.set('purpose', 'batch');
    return this.post('/files', form);
  }

  async startBatch(content: string | Uint8Array, rest = {}): Promise<string> {
    const { id } = await this.upload(content);
    return (
      await this.post('/batches', {
        input_file_id: id,
        endpoint: '/v1/chat/completions',
        completion_window: '24h',
        ...rest,
      })
    ).id;
  }

  batchWhen(id: string, isReady: (batch) => unknown, limitMs = 40_000) {
    return eventually(async () => {
      const batch = await this.get(`/batches/${id}`);
      if (!isReady(batch)) throw new Error(`The batch is not as awaited: ${JSON.stringify(batch)}`);
      return batch;
    }, limitMs);
  }

  batchEnded(id: string, limitMs?: number) {
    return this.batchWhen(
      id,
      ({ status }) => ['completed', 'failed', 'expired', 'cancelled'].includes(status),
      limitMs,
    );
  }

  async linesOf(fileId: string) {
    return parseLines(await this.get(`/files/${fileId}/content`));
  }

  reaches(id: string, status: string) {
    return eventually(async () => {
      const job = await this.job(id);
      if (job.status !== status) throw new Error(`The job is ${job.status}, not ${status}: ${JSON.stringify(job)}`);
      return job;
    });
  }
}

export function batchLine(index: number, body: unknown = chat(`Question ${index}.`)) {
  return JSON.stringify({ custom_id: `q${index}`, method: 'POST', url: '/v1/chat/completions', body });
}

export function batchFile(count: number, bodyOf: (index: number) => unknown = () => undefined) {
  return Array.from({ length: count }, (_, index) => `${batchLine(index, bodyOf(index))}\n`).join('');
}

export function parseLines(text: string) {
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

/** The data of each event in a stream's text. */
export function eventsOf(text: string) {
  return text
    .split('\n')
    .filter((line) => line.startsWith('data: '))
    .map((line) => line.slice('data: '.length));
}
