import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { Webhook } from 'standardwebhooks';
import { eventually, times } from '../../support/eventually.js';

export const SERVICE_SECRET = 'whsec_c2VjcmV0LW9mLWEtdGVzdC1zZXJ2aWNl';

export interface ServiceRequest {
  method: string;
  /** After the base URL, with the query. */
  target: string;
  path: string;
  headers: IncomingHttpHeaders;
  key: string;
  body: string;
  atMs: number;
}

/** What it returns is sent as JSON. With undefined, the response is its own to end. `count` includes this request. */
type Handler = (request: ServiceRequest, response: ServerResponse, count: number) => unknown;

/** A company's service on loopback. It refuses a bad signature, records the rest, and echoes unless a path has a handler. */
export class TestService {
  readonly requests: ServiceRequest[] = [];
  readonly badlySigned: string[] = [];
  readonly handlers: Record<string, Handler> = {};
  private readonly server = createServer(async (incoming, response) => {
    const { method, headers, url } = incoming;
    const body = await text(incoming).catch(() => undefined);
    if (body === undefined) return;
    try {
      new Webhook(SERVICE_SECRET).verify(body, headers as Record<string, string>, { jsonParse: false });
    } catch {
      this.badlySigned.push(url);
      response.writeHead(401).end();
      return;
    }
    const target = url.replace(/^\/api/, '');
    const [path] = target.split('?');
    const request = { method, target, path, headers, key: String(headers['idempotency-key']), body, atMs: Date.now() };
    this.requests.push(request);
    const handler = this.handlers[path] ?? (() => ({ method, target, body }));
    const answer = await handler(request, response, this.at(path).length);
    if (answer !== undefined && answer !== response)
      response.setHeader('content-type', 'application/json').end(JSON.stringify(answer));
  });

  async start() {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    return this;
  }

  stop() {
    this.server.close().closeAllConnections();
  }

  /** The body of `PUT /admin/v1/services/{name}`. */
  registration(rest = {}) {
    const { port } = this.server.address() as { port: number };
    return { base_url: `http://127.0.0.1:${port}/api`, secret: SERVICE_SECRET, ...rest };
  }

  at(path: string) {
    return this.requests.filter((request) => request.path === path);
  }

  /** Waits for at least this many requests to the path. */
  gets(path: string, count = 1) {
    return eventually(() => {
      const { length } = this.at(path);
      if (length < count) throw new Error(`${path} has had ${length} requests, not ${count}.`);
      return this.at(path);
    });
  }

  /** Keeps a path's requests waiting until the function that it returns is called. */
  hold(path: string, status = 200): () => void {
    let release: () => void;
    const released = new Promise<void>((resolve) => (release = resolve));
    this.handlers[path] = (_request, response) => released.then(() => response.writeHead(status).end('{}'));
    return release;
  }
}

export function useService() {
  const service = new TestService();
  beforeAll(() => service.start());
  afterEach(() => expect(service.badlySigned.splice(0)).toEqual([]));
  afterAll(() => service.stop());
  return service;
}

/** A run that sends this many requests. */
export const sending = (service: string, path: string, count = 1) => ({
  steps: {
    ask: {
      for_each: JSON.stringify(times(count, (index) => index)),
      max_items: count,
      http: { service, path, body: '{{item}}' },
    },
  },
});
