import type { OtherUpstream } from '@sluice/config';
import { asObject, isObject, parseHeaders, tryParseJson } from '@sluice/contracts';
import OpenAI, { type APIError } from 'openai';
import { UpstreamResponse, type Transport } from './transport.js';

type Built = Awaited<ReturnType<OpenAI['buildRequest']>>;

const AS_JSON = { 'content-type': 'application/json' };
const OWN_HEADERS = { ...AS_JSON, 'x-openrouter-title': 'Sluice' };

/** A caller that names its own app keeps that name at OpenRouter. */
function callersHeaders(forwarded: string): Record<string, string> {
  const headers = parseHeaders(forwarded);
  return { ...((headers['x-title'] ?? headers['http-referer']) ? AS_JSON : OWN_HEADERS), ...headers };
}

/** The OpenAI SDK for one upstream and one key, with the work that is the same for every call done once. */
export class Sdk extends OpenAI {
  private readonly builtPosts = new Map<string, Built>();

  constructor(
    baseUrl: string,
    apiKey: string,
    private readonly transport: Transport,
    private readonly other?: OtherUpstream,
  ) {
    const keyHeader = other?.api_key_header ?? 'authorization';
    super({
      baseURL: baseUrl.replace(/\?.*/s, ''),
      // Azure's older paths want their `api-version` in the query.
      defaultQuery: Object.fromEntries(new URL(baseUrl).searchParams),
      defaultHeaders: {
        ...(keyHeader !== 'authorization' && { authorization: null, [keyHeader]: apiKey }),
        ...other?.headers,
      },
      apiKey,
      // Each of these would otherwise be taken from an OPENAI_* variable, and OPENAI_LOG prints prompts.
      organization: null,
      project: null,
      logLevel: 'off',
      // Every retry needs a hold of its own, so retrying is the job's business.
      maxRetries: 0,
    });
  }

  /** Throws the SDK's error for any status but a success. The SDK's own way there prepares log lines and retries that are off. */
  async send(
    path: string,
    body: string | AsyncIterable<string>,
    forwarded: string | null | undefined,
    signal: AbortSignal,
  ): Promise<UpstreamResponse> {
    const { url, req } = (forwarded ? undefined : this.builtPosts.get(path)) ?? (await this.buildPost(path, forwarded));
    signal.throwIfAborted();
    const answer = await this.transport.fetch(url, {
      method: 'POST',
      headers: req.headers,
      body: body as string,
      signal,
    });
    if (answer instanceof UpstreamResponse) return answer;
    const text = await answer.text();
    const json = tryParseJson(text) as object | undefined;
    throw this.makeStatusError(answer.status, json, json ? undefined : text, answer.headers);
  }

  private async buildPost(path: string, forwarded: string | null | undefined): Promise<Built> {
    const headers = { ...(forwarded ? callersHeaders(forwarded) : OWN_HEADERS), ...this.other?.headers };
    const built = await this.buildRequest({ method: 'post', path, headers, body: '{}' });
    if (!forwarded) this.builtPosts.set(path, built);
    return built;
  }

  /**
   * At /messages an error's `metadata` stands beside it, where the SDK would drop it. Some servers have no `message`,
   * and say it in `detail`.
   */
  protected override makeStatusError(
    status: number,
    body: object | undefined,
    message: string | undefined,
    headers: Headers,
  ): APIError {
    const { error = body, metadata, detail } = asObject(body);
    const words = typeof detail === 'string' || detail === undefined ? detail : JSON.stringify(detail);
    const whole = isObject(error) ? { error: { metadata, message: words, ...error } } : body;
    return super.makeStatusError(status, whole as object, message, headers);
  }

  /** A call's own signal is its time limit. */
  override async fetchWithTimeout(url: string | URL | Request, init: RequestInit = {}): Promise<Response> {
    return (await this.transport.fetch(url as string, init)) as Response;
  }
}
