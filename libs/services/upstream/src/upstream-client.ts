import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Settings } from '@sluice/config';
import {
  ApiError,
  asArray,
  asObject,
  codeOf,
  type Endpoint,
  fault,
  headersForCaller,
  type JsonObject,
  MAX_FILE_BYTES,
  messageOf,
  OPENROUTER,
  toLabel,
} from '@sluice/contracts';
import { ADAPTERS } from '@sluice/endpoints';
import { NotSentError } from '@sluice/runtime/outgoing';
import { LRUCache } from 'lru-cache';
import { APIError } from 'openai';
import type { AnswerShare } from './transport/answer-room.js';
import { readReply } from './answers/replies.js';
import { classifyError, lostContact } from './failures/failures.js';
import { KeyRing } from './keys/key-ring.js';
import type { CallFacts, Outcome } from './outcome.js';
import { Sdk } from './transport/sdk.js';
import { StreamBeat } from './transport/stream-beat.js';
import { UpstreamResponse, Transport } from './transport/transport.js';
import { UpstreamKeys } from './keys/upstream-keys.js';
import { type KeyUsage, noteFacts, readGenerationUsage, readKeyUsage } from './answers/usage.js';

const LOOKUP_TIMEOUT_MS = 10_000;
const KEY_CHECK_TIMEOUT_MS = 3000;
const MAX_CATALOGUE_PAGES = 20;
const TIME_UP = new Error('Time is up');

export interface Call {
  upstream: string;
  /** Whose key to use. */
  department: string;
  endpoint: Endpoint;
  body: string | AsyncIterable<string>;
  /** The caller's, as JSON text. */
  headers?: string | null;
  /** What Sluice has to say of this call, among the answer's headers. */
  ownHeaders?: Record<string, string>;
  /** Aborting it ends the call, with an unknown outcome. */
  controller: AbortController;
  facts: CallFacts;
  /** Given for a stream. */
  onChunks?: (chunks: string[]) => void;
  share?: AnswerShare;
  /** Given for an answer that goes to files as it comes. */
  read?: (answer: UpstreamResponse) => Promise<Outcome>;
}

/** The only code that talks to the upstream. */
@Injectable()
export class UpstreamClient implements OnApplicationShutdown {
  private readonly transport: Transport;
  /** What goes to a file may be larger than what is kept in memory. */
  private readonly fileTransport: Transport;
  private readonly beat = new StreamBeat();
  private readonly sdks = new LRUCache<string, Sdk>({ max: 1000 });

  constructor(
    private readonly settings: Settings,
    @Inject(UpstreamKeys) private readonly keys: KeyRing,
  ) {
    this.transport = new Transport(settings.proxies, settings.maxAnswerBytes);
    this.fileTransport = new Transport(settings.proxies, MAX_FILE_BYTES);
  }

  /** Makes one call. It never throws: every way of failing is an outcome. */
  async call(call: Call): Promise<Outcome> {
    const { upstreamTimeoutMs } = this.settings;

    const timer = setTimeout(() => call.controller.abort(TIME_UP), upstreamTimeoutMs);
    try {
      return await this.exchange(call);
    } catch (error) {
      if (call.controller.signal.reason !== TIME_UP) return classifyThrown(error, call, this.settings);
      return lostContact(
        'upstream_timeout',
        `The upstream did not finish within ${upstreamTimeoutMs / 1000} seconds.`,
        504,
      );
    } finally {
      clearTimeout(timer);
    }
  }

  /** Without `output_modalities` the list leaves out embedding models. */
  async models(): Promise<JsonObject[]> {
    const models: JsonObject[] = [];
    for (let paging = {}, pages = 1; pages <= MAX_CATALOGUE_PAGES; pages++) {
      const { data, links } = await this.lookUp('/models', { output_modalities: 'all', ...paging });
      models.push(...asArray(data).map(asObject));
      if (asArray(data).length === 0 || !asObject(links).next) break;
      paging = { offset: String(models.length) };
    }
    if (models.length === 0) throw new Error('The list of models is empty');
    return models;
  }

  /** What another upstream says of its models. */
  listOf(upstream: string): Promise<JsonObject> {
    return this.lookUp('/models', {}, this.keys.keyFor(upstream, ''), upstream);
  }

  /** The models that pass OpenRouter's own filters, in its order. */
  async modelIds(filters: Record<string, string>): Promise<unknown[]> {
    return asArray((await this.lookUp('/models', filters)).data).map((model) => asObject(model).id);
  }

  /** The providers that offer a model. */
  async offers(modelId: string): Promise<JsonObject> {
    const path = modelId.split('/').map(encodeURIComponent).join('/');
    return asObject((await this.lookUp(`/models/${path}/endpoints`, {})).data);
  }

  /** What a past call used. Undefined until the upstream has worked it out. */
  async generation(id: string, department: string): Promise<CallFacts | undefined> {
    try {
      const generation = asObject(
        (await this.lookUp('/generation', { id }, this.keys.keyFor(OPENROUTER, department))).data,
      );
      return {
        model: toLabel(generation.model) ?? undefined,
        provider: toLabel(generation.provider_name) ?? undefined,
        usage: readGenerationUsage(generation),
      };
    } catch (error) {
      if (error instanceof APIError && error.status === 404) return undefined;
      throw error;
    }
  }

  async keyUsage(key: string): Promise<KeyUsage> {
    return readKeyUsage(asObject((await this.lookUp('/key', {}, key)).data));
  }

  async tryKey(upstream: string, key: string): Promise<'accepted' | 'rejected' | 'unanswered'> {
    try {
      await this.lookUp(upstream === OPENROUTER ? '/key' : '/models', {}, key, upstream, KEY_CHECK_TIMEOUT_MS);
      return 'accepted';
    } catch (error) {
      const status: unknown = error instanceof APIError ? error.status : undefined;
      // A server may have no such list, or keep it from a key that may only make calls.
      return status === 401 ? 'rejected' : status === 403 || status === 404 ? 'accepted' : 'unanswered';
    }
  }

  /** OpenRouter, with a department's key. */
  openRouterFor(department: string): Sdk {
    return this.sdkFor(OPENROUTER, this.keys.keyFor(OPENROUTER, department));
  }

  /** One of OpenRouter's lists that is the same for every key. */
  listing(path: string): Promise<JsonObject> {
    return this.lookUp(path, {});
  }

  /** Undefined if the upstream does not know it. */
  video(id: string, department: string): Promise<JsonObject | undefined> {
    return this.lookUp(`/videos/${encodeURIComponent(id)}`, {}, this.keys.keyFor(OPENROUTER, department)).catch(
      unlessGone,
    );
  }

  async videoContent(
    id: string,
    index: number,
    department: string,
    signal: AbortSignal,
  ): Promise<UpstreamResponse | undefined> {
    const sdk = new Sdk(this.settings.upstream.baseUrl, this.keys.keyFor(OPENROUTER, department), this.fileTransport);
    const options = { query: { index }, headers: { accept: '*/*' }, signal };
    return (await sdk
      .get(`/videos/${encodeURIComponent(id)}/content`, options)
      .asResponse()
      .catch(unlessGone)) as UpstreamResponse | undefined;
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.all([this.transport.close(), this.fileTransport.close()]);
  }

  private async exchange({
    upstream,
    department,
    endpoint,
    body,
    headers,
    ownHeaders,
    controller,
    facts,
    onChunks,
    read,
    share,
  }: Call): Promise<Outcome> {
    const adapter = ADAPTERS[endpoint];
    const response = await this.sdkFor(upstream, this.keys.keyFor(upstream, department)).send(
      adapter.media?.path ?? endpoint.slice('/v1'.length),
      body,
      headers,
      controller.signal,
    );
    facts.generationId = toLabel(response.headers.get('x-generation-id')) ?? undefined;
    facts.headers = headersForCaller(response.headerValues, ownHeaders);
    if (read) return read(response);
    response.share = share;
    const passOn = (chunks: string[]): void => {
      response.beat = this.beat;
      onChunks?.(chunks);
    };
    return readReply(response, { adapter, facts, onChunks: onChunks && passOn, hasQuirks: upstream !== OPENROUTER });
  }

  private async lookUp(
    path: string,
    query: Record<string, string>,
    key = this.keys.keyFor(OPENROUTER, ''),
    upstream = OPENROUTER,
    timeoutMs = LOOKUP_TIMEOUT_MS,
  ): Promise<JsonObject> {
    const response = await this.sdkFor(upstream, key)
      .get(path, { query, signal: AbortSignal.timeout(timeoutMs) })
      .asResponse();
    return asObject(JSON.parse(await response.text()));
  }

  /** Keys differ by department, and can be rotated. */
  sdkFor(upstream: string, key: string): Sdk {
    let sdk = this.sdks.get(`${upstream} ${key}`);
    if (!sdk) {
      const other = this.settings.otherUpstreams.get(upstream);
      sdk = new Sdk(other?.base_url ?? this.settings.upstream.baseUrl, key, this.transport, other);
      this.sdks.set(`${upstream} ${key}`, sdk);
    }
    return sdk;
  }
}

function unlessGone(error: unknown): undefined {
  if (!(error instanceof APIError) || typeof error.status !== 'number') throw error;
  if (error.status === 404 || error.status === 410) return undefined;
  // Without the upstream's words, which can quote a prompt.
  throw new Error(`The upstream answered ${error.status} about a video`);
}

function classifyThrown(error: unknown, { facts, endpoint, ownHeaders }: Call, { maxAnswerBytes }: Settings): Outcome {
  // The stored key cannot be decrypted here, which another worker may be able to do.
  if (error instanceof ApiError) return { billing: 'nothing', failure: { fault: error.fault, retry: 'free' } };
  if (error instanceof APIError && typeof error.status === 'number') {
    const details: unknown = error.error;
    const headers = error.headers as Headers;
    facts.headers = headersForCaller(Object.fromEntries(headers), ownHeaders);
    noteFacts(facts, { error: details }, ADAPTERS[endpoint]);
    return {
      billing: 'nothing',
      failure: classifyError(details ?? error.message, error.status, headers),
    };
  }
  const cause = error instanceof APIError ? (error.cause ?? error) : error;
  if (cause instanceof NotSentError) {
    const message = `The upstream cannot be reached: ${cause.message}.`;
    return { billing: 'nothing', failure: { fault: fault(503, 'upstream_unreachable', message), retry: 'counted' } };
  }
  if (codeOf(cause) === 'UND_ERR_RES_EXCEEDED_MAX_SIZE') {
    const message = `The upstream's answer is larger than ${maxAnswerBytes / 2 ** 20} MB.`;
    return { billing: 'unknown', failure: { fault: fault(502, 'upstream_answer_too_large', message), retry: 'never' } };
  }
  return lostContact('upstream_connection_lost', `The connection to the upstream was lost: ${messageOf(cause)}.`);
}
