import { Environment, Proxies } from '@sluice/config';
import { asObject, UsageError } from '@sluice/contracts';
import { OutgoingAgent } from '@sluice/runtime/outgoing';
import { setTimeout as sleep } from 'node:timers/promises';
import OpenAI, { APIConnectionError, APIError } from 'openai';
import { fetch } from 'undici';
import { credentialsIn } from './login/credentials.js';
import { SignInFailure } from './login/sign-in-api.js';

const REQUEST_LIMIT_MS = 30 * 60_000;
const OUTAGE_PATIENCE_MS = 15 * 60_000;
const OUTAGE_RETRY_MS = 1000;

/** The SDK wraps whatever went wrong in getting a key. */
function unwrapped(error: unknown): unknown {
  return error instanceof Error && error.cause instanceof UsageError ? error.cause : error;
}

function isOutage(error: unknown): boolean {
  const cause = unwrapped(error);
  if (cause instanceof SignInFailure) return cause.isOutage;
  if (error instanceof APIConnectionError) return true;
  if (!(error instanceof APIError)) return false;
  // Sluice has retried a failed call itself, and another try could be paid for again.
  return Number(error.status) >= 500 && (error.headers as Headers | undefined)?.get('x-should-retry') !== 'false';
}

/** The way to a running gateway. Each failure becomes one sentence. */
export abstract class GatewayClient {
  readonly url: string;
  protected readonly client: OpenAI;

  constructor(env: Environment, prefix: '/v1' | '/admin/v1') {
    const { url, key: apiKey } = credentialsIn(env, prefix === '/admin/v1');
    this.url = url;
    this.client = new OpenAI({
      baseURL: this.url + prefix,
      apiKey,
      timeout: REQUEST_LIMIT_MS,
      maxRetries: 0,
      // Node's own fetch gives up after five minutes, which the estimate of a large file can need.
      fetch: fetch as typeof globalThis.fetch,
      // A request that may be redirected keeps a copy of its whole body.
      fetchOptions: {
        dispatcher: new OutgoingAgent(new Proxies(env), { headersTimeout: 0 }),
        redirect: 'error',
        window: null,
      } as object,
    });
  }

  /** A batch outlives restarts of the gateway, so whoever follows it should too. */
  protected async withRetries<Result>(request: () => Promise<Result>): Promise<Result> {
    const deadlineMs = Date.now() + OUTAGE_PATIENCE_MS;
    for (let tries = 0; ; tries++) {
      try {
        return await request();
      } catch (error) {
        if (!isOutage(error) || Date.now() > deadlineMs) throw this.explain(error);
        if (tries === 1) console.error(`\nWaiting for Sluice at ${this.url} to answer again…`);
        await sleep(OUTAGE_RETRY_MS);
      }
    }
  }

  protected once<Result>(request: () => Promise<Result>): Promise<Result> {
    return request().catch((error: unknown) => Promise.reject(this.explain(error)));
  }

  /** Any other failure is thrown. */
  protected async isForbidden(path: string): Promise<boolean> {
    try {
      await this.client.get(path);
      return false;
    } catch (error) {
      if (asObject(unwrapped(error)).status === 403) return true;
      throw this.explain(error);
    }
  }

  private explain(error: unknown): Error {
    if (error instanceof APIConnectionError)
      return new UsageError(`Cannot reach Sluice at ${this.url} (SLUICE_URL). Is it running?`);
    if (!(error instanceof APIError)) return unwrapped(error) as Error;
    const { message } = asObject(error.error);
    return new UsageError(
      `Sluice answered ${String(error.status)}: ${typeof message === 'string' ? message : 'no reason given.'}`,
    );
  }
}
