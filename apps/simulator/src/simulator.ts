import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { Batches } from './batches/batches.js';
import { Bill } from './bill.js';
import { Call, errorBody } from './call.js';
import { Catalogue, type CatalogueSource } from './catalogue/catalogue.js';
import { failureOf, Faults, faultSchema, Refusal } from './faults.js';
import { keyIn, remainingUsd } from './keys.js';
import { lookUp } from './lookups.js';
import { answerMedia, isMediaPath } from './media/media-call.js';
import { videoModels } from './media/prices.js';
import { Videos } from './media/videos.js';
import { READERS } from './requests/readers.js';
import { parseJson, type RequestReader } from './requests/request.js';
import { place } from './routing/placement.js';
import { settingsSchema, type SimulatorSettings } from './settings.js';
import { SignIns } from './sign-in.js';

const MAX_BODY_BYTES = 200 * 2 ** 20;

export interface ReceivedCall {
  path: string;
  headers: IncomingMessage['headers'];
  text: string;
  atMs: number;
}

/** A stand-in for OpenRouter, which keeps its own bill. */
export class Simulator {
  readonly server: Server = createServer(
    { keepAliveTimeout: 75_000 },
    (request, response) => void this.serve(request, response),
  );
  readonly bill = new Bill();
  readonly faults = new Faults();
  readonly counts = { calls: 0, rateLimited: 0, inFlight: 0, mostInFlight: 0 };
  readonly batches: Batches;
  readonly videos = new Videos(this);
  settings: SimulatorSettings;
  /** Hears of each line of a batch that is run. */
  onLine: ((text: string) => void) | undefined;
  onCall: ((call: ReceivedCall) => void) | undefined;
  private readonly catalogue: Catalogue;
  private readonly signIns = new SignIns();
  private readonly pauses = new Map<string, PromiseWithResolvers<undefined>>();
  private readonly acceptedAtMs: number[] = [];

  constructor(settings: Partial<SimulatorSettings> = {}, source: CatalogueSource = {}) {
    this.catalogue = new Catalogue(source);
    this.settings = settingsSchema.parse(settings);
    this.batches = new Batches(this.catalogue, this);
  }

  /** On a free loopback port, unless one is given. */
  static async start({
    settings,
    port = 0,
    ...source
  }: { settings?: Partial<SimulatorSettings>; port?: number } & CatalogueSource = {}): Promise<Simulator> {
    const simulator = new Simulator(settings, source);
    await once(simulator.server.listen({ host: '127.0.0.1', port, backlog: 4096 }), 'listening');
    return simulator;
  }

  get baseUrl(): string {
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}/api/v1`;
  }

  /** Accepts calls, but keeps back the answers to those whose text holds `match`, until `resume`. */
  holdAnswers(match = ''): void {
    if (!this.pauses.has(match)) this.pauses.set(match, Promise.withResolvers());
  }

  /** Releases what was held under `match`, or else everything. */
  resume(match?: string): void {
    for (const held of match === undefined ? [...this.pauses.keys()] : [match]) {
      this.pauses.get(held)?.resolve(undefined);
      this.pauses.delete(held);
    }
  }

  async stop(): Promise<void> {
    this.batches.stop();
    const closed = once(this.server.close(), 'close');
    this.server.closeAllConnections();
    await closed;
  }

  private async serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const send = (status: number, body: object, headers = {}): void => {
      response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body));
    };
    const [fullPath = '', query] = (request.url ?? '').split('?');
    const path = fullPath.replace(/^(\/api)?\/v1/, '');
    try {
      const text = await readBody(request);
      const read = request.method === 'POST' && READERS.get(path);
      const received = { path, headers: request.headers, text, atMs: Date.now() };
      const [, videoId] = /^\/videos\/([\w-]+)\/content$/.exec(path) ?? [];
      if (read) await this.call(received, read, response);
      else if (request.method === 'POST' && isMediaPath(path)) await this.callForMedia(received, response);
      else if (videoId) await this.videos.send(videoId, keyIn(request.headers), response);
      else if (fullPath === '/auth')
        response.writeHead(302, { location: this.signIns.authorize(new URLSearchParams(query)) }).end();
      else if (/^\/batches(\/|$)/.test(path)) {
        const { method = '', headers } = request;
        const asked = { method, path: path.slice('/batches'.length), query: new URLSearchParams(query), text };
        await this.batches.serve({ ...asked, key: keyIn(headers) }, response);
      } else send(200, this.answer(request, path, new URLSearchParams(query), text));
    } catch (error) {
      const fault = error instanceof Refusal ? error.fault : { status: 500, message: String(error) };
      const failure = failureOf(fault);
      if (response.headersSent) response.destroy();
      else send(failure.status, errorBody(path, failure), fault.headers);
    }
  }

  private answer(
    { method = '', headers }: IncomingMessage,
    path: string,
    query: URLSearchParams,
    text: string,
  ): object {
    const { catalogue, bill, settings } = this;
    switch (`${method} ${path}`) {
      case 'POST /auth/keys':
        return this.signIns.exchange(text);
      case 'GET /control/bill':
        return { ...this.counts, billedCalls: bill.billedCalls, totalNanos: bill.totalNanos };
      case 'PUT /control/settings':
        return (this.settings = parseJson(text, settingsSchema));
      case 'POST /control/faults':
        this.faults.add(...parseJson(text, z.array(faultSchema)));
        return {};
      case 'GET /videos/models':
        return videoModels();
      default:
        if (method === 'GET' && path.startsWith('/videos/'))
          return this.videos.statusOf(path.slice('/videos/'.length), keyIn(headers));
        if (method === 'GET') return lookUp(path, query, { key: keyIn(headers), catalogue, bill, settings });
        throw new Refusal({ status: 404, message: 'Not found' });
    }
  }

  /** Counts a call, and gives its key unless that may make none now. */
  private admit(received: ReceivedCall): string {
    const { settings, counts, bill } = this;
    counts.calls++;
    this.onCall?.(received);
    if (this.isOverLimit()) {
      counts.rateLimited++;
      throw new Refusal({ status: 429, message: 'Rate limit exceeded' });
    }
    const key = keyIn(received.headers);
    if (remainingUsd(key, bill, settings) !== 0) return key;
    throw new Refusal({
      status: 402,
      message: 'Key limit exceeded',
      metadata: { limit_source: 'openrouter_key_limit' },
    });
  }

  private pauseFor(text: string): Promise<undefined> | undefined {
    return [...this.pauses].find(([match]) => text.includes(match))?.[1].promise;
  }

  private async callForMedia(received: ReceivedCall, response: ServerResponse): Promise<void> {
    const { settings, counts, bill, catalogue, videos } = this;
    const key = this.admit(received);
    const fault = this.faults.take(received.text, settings.failurePercent);
    if (fault?.kind === 'status') throw new Refusal(fault);
    const ready = (): Promise<unknown> => sleep(settings.latencyMs).then(() => this.pauseFor(received.text));
    counts.mostInFlight = Math.max(counts.mostInFlight, ++counts.inFlight);
    try {
      await answerMedia({ ...received, key, fault, response, catalogue, videos, bill, ready });
    } finally {
      counts.inFlight--;
    }
  }

  private async call(received: ReceivedCall, read: RequestReader, response: ServerResponse): Promise<void> {
    const { settings, counts, bill } = this;
    const { path } = received;
    const key = this.admit(received);
    const request = read(received.text, received.headers);
    const placement = place(request, this.catalogue, settings);
    const fault = this.faults.take(received.text, settings.failurePercent);
    if (fault?.kind === 'status') throw new Refusal(fault);
    counts.mostInFlight = Math.max(counts.mostInFlight, ++counts.inFlight);
    try {
      const latencyMs = Math.random() * 100 < settings.slowPercent ? settings.slowLatencyMs : settings.latencyMs;
      await new Call({
        path,
        key,
        request,
        response,
        placement,
        fault,
        latencyMs,
        settings,
        bill,
        resumed: () => this.pauseFor(received.text),
      }).answer();
    } finally {
      counts.inFlight--;
    }
  }

  /** Counts the calls accepted in the last second, which forgives no burst. Its 429s say nothing of the limit. */
  private isOverLimit(): boolean {
    const { requestsPerSecond: rate, maxConcurrent } = this.settings;
    if (maxConcurrent > 0 && this.counts.inFlight >= maxConcurrent) return true;
    if (rate === 0) return false;
    while ((this.acceptedAtMs[0] ?? Infinity) <= Date.now() - 1000) this.acceptedAtMs.shift();
    if (this.acceptedAtMs.length >= rate) return true;
    this.acceptedAtMs.push(Date.now());
    return false;
  }
}

async function readBody(request: IncomingMessage): Promise<string> {
  const pieces: Buffer[] = [];
  let bytes = 0;
  request.on('data', (piece: Buffer) => {
    bytes += piece.length;
    if (bytes <= MAX_BODY_BYTES) pieces.push(piece);
  });
  await once(request, 'end');
  if (bytes > MAX_BODY_BYTES) throw new Refusal({ status: 413, message: 'The request is too large' });
  return Buffer.concat(pieces).toString();
}
