import type { Proxies } from '@sluice/config';
import { type HeaderValues, messageOf } from '@sluice/contracts';
import { NotSentError, OutgoingAgent } from '@sluice/runtime/outgoing';
import type { Dispatcher } from 'undici';
import { type AnswerShare, SMALL_ANSWER_BYTES } from './answer-room.js';
import { StreamBeat } from './stream-beat.js';

const PROXY_REFUSED = 407;

/** As much of a `Response` as the SDK and we need for a success. A real one costs more than all the rest of a call. */
export class UpstreamResponse implements Dispatcher.DispatchHandler {
  readonly ok = true;
  status = 0;
  readonly headers = {
    get: (name: string): string | null => this.headerValues[name]?.toString() ?? null,
    entries: (): [string, string][] => [],
  };
  headerValues: HeaderValues = {};
  readonly begun = Promise.withResolvers<undefined>();
  private readonly pieces: Buffer[] = [];
  /** Set if the answer is kept in memory. */
  share: AnswerShare | undefined;
  /** Set once a stream has begun. Its first output and its end wait for no beat. */
  beat: StreamBeat | undefined;
  private receivedBytes = 0;
  private allowedBytes = SMALL_ANSWER_BYTES;
  private ending: { error?: Error } | undefined;
  private controller: Dispatcher.DispatchController | undefined;
  private wake: (() => void) | undefined;

  constructor(private readonly signal: AbortSignal | null | undefined) {
    signal?.addEventListener('abort', () => this.abort(signal.reason as Error));
  }

  onRequestStart(controller: Dispatcher.DispatchController): void {
    this.controller = controller;
    if (this.signal?.aborted) controller.abort(this.signal.reason as Error);
  }

  onResponseStart(_controller: unknown, status: number, headers: HeaderValues): void {
    if (status < 200) return;
    [this.status, this.headerValues] = [status, headers];
    this.begun.resolve(undefined);
  }

  onResponseData(controller: Dispatcher.DispatchController, piece: Buffer): void {
    this.pieces.push(piece);
    // The upstream waits for a reader who is slow, or has no room.
    if ((this.receivedBytes += piece.length) > this.allowedBytes) controller.pause();
    if (this.beat && this.wake && !controller.paused) this.beat.onNext(this.wake);
    else this.wake?.();
  }

  onResponseEnd(): void {
    this.ending ??= {};
    this.wake?.();
  }

  onResponseError(_controller: unknown, error: Error): void {
    this.ending ??= { error };
    this.begun.reject(error);
    this.wake?.();
  }

  async text(): Promise<string> {
    while (!this.ending) await this.more();
    if (this.ending.error) throw this.ending.error;
    return Buffer.concat(this.pieces.splice(0)).toString();
  }

  /** What arrived before a failure is given first. */
  async *bytes(): AsyncGenerator<Buffer> {
    try {
      while (this.pieces.length > 0 || !this.ending) {
        if (this.pieces.length > 0) yield Buffer.concat(this.pieces.splice(0));
        else await this.more();
      }
      if (this.ending.error) throw this.ending.error;
    } finally {
      // The end of the body usually follows at once, and the connection can then be used again.
      if (!this.ending) setTimeout(() => this.abort(new Error('The answer is complete')), 1000).unref();
    }
  }

  private more(): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
      if (this.share) this.share.whenRoom(this.receivedBytes, this.go);
      else this.go();
    });
  }

  private readonly go = (): void => {
    this.allowedBytes = this.receivedBytes + SMALL_ANSWER_BYTES;
    this.controller?.resume();
  };

  private abort(reason: Error): void {
    if (this.ending) return;
    if (this.controller) this.controller.abort(reason);
    else this.onResponseError(undefined, reason);
  }
}

/**
 * A thin `fetch` for the SDK, over a pool of connections. Node's own is slower, gives up after five minutes,
 * and does not tell a failure to connect from a failure after sending.
 */
export class Transport {
  private readonly agent: OutgoingAgent;
  /** Like calls share one `Headers`. */
  private readonly plainHeaders = new WeakMap<object, Record<string, string>>();

  constructor(proxies: Proxies, maxAnswerBytes: number) {
    // Each call has one time limit for the whole, set by its signal.
    this.agent = new OutgoingAgent(proxies, { headersTimeout: 0, bodyTimeout: 0, maxResponseSize: maxAnswerBytes });
  }

  async fetch(
    url: string,
    { method = 'GET', headers: given = {}, body, signal }: RequestInit,
  ): Promise<UpstreamResponse | Response> {
    const headers = this.plainHeaders.get(given) ?? Object.fromEntries(new Headers(given));
    this.plainHeaders.set(given, headers);
    const pathStart = url.indexOf('/', 'https://'.length);
    const answer = new UpstreamResponse(signal);
    this.agent.dispatch(
      {
        origin: url.slice(0, pathStart),
        path: url.slice(pathStart),
        method: method.toUpperCase(),
        headers,
        body: body as string | undefined,
      },
      answer,
    );
    await answer.begun.promise;
    if (answer.status < 300) return answer;
    const text = await answer.text().catch(messageOf);
    if (answer.status === PROXY_REFUSED) throw new NotSentError('The proxy answered 407, and wants other credentials');
    const pairs = Object.entries(answer.headerValues).map(([name, value]): [string, string] => [name, String(value)]);
    return new Response(answer.status === 304 ? null : text, { status: Math.min(answer.status, 599), headers: pairs });
  }

  close(): Promise<void> {
    return this.agent.destroy();
  }
}
