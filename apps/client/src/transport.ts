import { SluiceError } from './errors.js';

const FIRST_GAP_MS = 250;
const TRIES_BEFORE_WARNING = 4;
const MAX_GAP_MS = 10_000;
const MAX_RETRY_AFTER_MS = 60_000;

export interface ClientOptions {
  /** Sluice's address, with or without `/v1`. By default `SLUICE_URL`, or else http://127.0.0.1:8080. */
  baseUrl?: string;
  /** By default `SLUICE_API_KEY`. A function is asked before each request. */
  apiKey?: string | (() => string | Promise<string>);
  /** How often a request that is safe to repeat is sent again. By default twice. */
  maxRetries?: number;
  fetch?: typeof fetch;
  /** Gets each `x-sluice-warning`, and word of a request that keeps failing. By default `console.warn`. */
  onWarning?: (warning: string) => void;
}

export interface RequestOptions {
  /** A repeat with the same key does nothing new. Without one, the client makes a key for its own retries where it can. */
  idempotencyKey?: string;
  headers?: Record<string, string>;
  maxRetries?: number;
  signal?: AbortSignal;
}

/** What the API's description says of an endpoint. */
export interface Endpoint {
  method: string;
  path: string;
  takesJson: boolean;
  givesJson: boolean;
  takesIdempotencyKey: boolean;
}

function variable(name: string): string | undefined {
  return (globalThis as { process?: { env: Record<string, string | undefined> } }).process?.env[name] || undefined;
}

/** Fetch fails with a TypeError when a connection does. */
function isPassing(error: unknown): boolean {
  if (!(error instanceof SluiceError)) return (error as Partial<Error> | undefined)?.name === 'TypeError';
  return error.headers.get('x-should-retry') !== 'false' && [408, 429, 500, 502, 503, 504].includes(error.status);
}

function gapMs(error: unknown, tries: number): number {
  const askedMs = error instanceof SluiceError ? Number(error.headers.get('retry-after')) * 1000 : 0;
  if (askedMs > 0) return Math.min(askedMs, MAX_RETRY_AFTER_MS);
  return Math.min(FIRST_GAP_MS * 2 ** tries, MAX_GAP_MS) * (0.5 + Math.random() / 2);
}

function pause(ms: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, ms);
    signal?.addEventListener('abort', end);
  });
}

function pathStep(name: string, value: unknown): string {
  const text = typeof value === 'string' || typeof value === 'number' ? String(value) : '';
  // With any of these, the request would go to another endpoint.
  if (['', '.', '..'].includes(text)) throw new TypeError(`"${name}" is missing, or is no name or id.`);
  return encodeURIComponent(text);
}

/** A header cannot hold every character that a record's id can. */
async function inAscii(text: string): Promise<string> {
  if (/^[ -~]*$/.test(text)) return text;
  const digest = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(text));
  return btoa(String.fromCharCode(...new Uint8Array(digest)));
}

async function jsonOf(response: Response): Promise<unknown> {
  const text = await response.text();
  let body: { error?: object | null; id?: unknown; object?: unknown } | null;
  try {
    body = JSON.parse(text) as typeof body;
  } catch {
    throw new SluiceError(response, undefined);
  }
  // A slow call has had its status 200 before it fails. A job that has failed has an `error` too, but also an id.
  const isLateError = typeof body?.error === 'object' && body.error !== null && (body.id ?? body.object) === undefined;
  if (!response.ok || isLateError) throw new SluiceError(response, body?.error ?? undefined);
  return body;
}

/** Sends requests, and repeats those that are safe to repeat. */
export class Transport {
  readonly #baseUrl: string;
  readonly #apiKey: NonNullable<ClientOptions['apiKey']>;
  readonly #options: ClientOptions;

  constructor(options: ClientOptions = {}) {
    const { baseUrl = variable('SLUICE_URL') ?? 'http://127.0.0.1:8080', apiKey = variable('SLUICE_API_KEY') } =
      options;
    if (!apiKey) throw new TypeError('Give an apiKey, or set SLUICE_API_KEY.');
    const url = URL.canParse(baseUrl) ? new URL(baseUrl) : undefined;
    if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password)
      throw new TypeError('baseUrl must be an http or https address, with no user name or password.');
    this.#baseUrl = url.origin + url.pathname.replace(/(\/v1)?\/?$/, '');
    this.#apiKey = apiKey;
    this.#options = options;
  }

  protected async send<Answer>(endpoint: Endpoint, input: unknown, options: RequestOptions = {}): Promise<Answer> {
    const { body, ...parameters } = (input ?? {}) as Record<string, unknown>;
    if ([parameters, body].some((part) => (part as { stream?: unknown } | undefined)?.stream === true))
      throw new TypeError("This client does not stream. Use OpenAI's or Anthropic's SDK for that.");
    const { method, takesJson, takesIdempotencyKey } = endpoint;
    const { idempotencyKey = takesIdempotencyKey ? crypto.randomUUID() : undefined, signal } = options;
    const headers = new Headers(options.headers);
    if (idempotencyKey !== undefined && !headers.has('idempotency-key'))
      headers.set('idempotency-key', await inAscii(idempotencyKey));
    if (takesJson) headers.set('content-type', 'application/json');
    const request = { method, headers, signal, body: takesJson ? JSON.stringify(body ?? {}) : (body as FormData) };
    const url = this.#urlOf(endpoint, parameters);
    const { maxRetries = this.#options.maxRetries ?? 2 } = options;
    const retries = method === 'GET' || takesIdempotencyKey ? maxRetries : 0;
    for (let tries = 0; ; tries++) {
      signal?.throwIfAborted();
      await this.#authorise(headers);
      try {
        return (await this.#sendOnce(url, request, endpoint)) as Answer;
      } catch (error) {
        if (tries >= retries || !isPassing(error)) throw error;
        // Otherwise a wrong address would look like a long wait.
        if (tries === TRIES_BEFORE_WARNING)
          this.#warn(`${method} ${url.origin}${url.pathname} is still being tried: ${String(error)}`);
        await pause(gapMs(error, tries), signal);
      }
    }
  }

  async #authorise(headers: Headers): Promise<void> {
    const key = (typeof this.#apiKey === 'string' ? this.#apiKey : await this.#apiKey()).trim();
    // The error that Headers would give quotes the value.
    if (!/^[!-~]+$/.test(key))
      throw new TypeError('The API key is empty, or has a space or another sign that no key has.');
    headers.set('authorization', `Bearer ${key}`);
  }

  #warn(warning: string): void {
    (this.#options.onWarning ?? console.warn)(warning);
  }

  #urlOf({ path }: Endpoint, parameters: Record<string, unknown>): URL {
    const url = new URL(
      this.#baseUrl + path.replace(/{(\w+)}/g, (_, name: string) => pathStep(name, parameters[name])),
    );
    for (const [name, value] of Object.entries(
      parameters as Record<string, string | number | boolean | null | undefined>,
    ))
      if (value != null && !path.includes(`{${name}}`)) url.searchParams.set(name, String(value));
    return url;
  }

  async #sendOnce(url: URL, request: RequestInit, { givesJson }: Endpoint): Promise<unknown> {
    const { fetch: send = fetch } = this.#options;
    const response = await send(url, request);
    const warning = response.headers.get('x-sluice-warning');
    if (warning !== null) this.#warn(warning);
    return response.ok && !givesJson ? response : jsonOf(response);
  }
}
