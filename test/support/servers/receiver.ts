import { afterAll, beforeAll } from '@jest/globals';
import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { eventually } from '../eventually.js';

/** A webhook receiver. Each path answers 200 unless it is given a handler. */
export function useReceiver() {
  const received = [];
  const handlers: Record<string, (response: ServerResponse, count: number) => unknown> = {};
  const at = (path) => received.filter((request) => request.path === path);
  const server = createServer(async (request, response) => {
    const body = await text(request);
    received.push({ path: request.url, headers: request.headers, body, event: JSON.parse(body), atMs: Date.now() });
    (handlers[request.url] ?? (() => response.end()))(response, at(request.url).length);
  });
  beforeAll(() => once(server.listen(0, '127.0.0.1'), 'listening'));
  afterAll(() => {
    server.close();
    server.closeAllConnections();
  });
  return {
    at,
    handlers,
    url: (path: string) => `http://127.0.0.1:${(server.address() as { port: number }).port}${path}`,
    /** Waits for at least this many requests to the path. */
    gets: (path: string, count = 1) =>
      eventually(() => {
        if (at(path).length < count) throw new Error(`${path} has had ${at(path).length} requests, not ${count}.`);
        return at(path);
      }),
  };
}
