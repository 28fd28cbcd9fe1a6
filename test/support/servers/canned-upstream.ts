import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

/** An upstream that answers every call with whatever the test last gave it. */
export class CannedUpstream {
  answer: { status: number; contentType: string; body: string; headers?: object; openUntil?: Promise<unknown> };
  received = [];
  requests = [];
  private readonly server = createServer(async (request, response) => {
    this.requests.push({ method: request.method, url: request.url, headers: request.headers });
    if (request.method === 'GET') {
      // In pages, which OpenRouter's description allows.
      const offset = Number(new URL(request.url, 'http://upstream').searchParams.get('offset'));
      const page = {
        data: this.models.slice(offset, offset + 200),
        links: { next: offset + 200 < this.models.length ? 'more' : null },
      };
      response.writeHead(request.url.startsWith('/models') ? 200 : 404).end(JSON.stringify(page));
      return;
    }
    this.received.push(JSON.parse(await text(request)));
    const { status, contentType, body, headers, openUntil } = this.answer;
    response.writeHead(status, { 'content-type': contentType, ...headers });
    const bytes = Buffer.from(contentType.includes('json') && status === 200 ? `\n         \n${body}` : body);
    // In odd pieces, so that lines and characters are split between them.
    for (let at = 0; at < bytes.length && !response.destroyed; at += 997) {
      await new Promise((resolve) => response.write(bytes.subarray(at, at + 997), () => setImmediate(resolve)));
    }
    await openUntil;
    response.end();
  });

  constructor(private readonly models: object[]) {}

  async start() {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    return `http://127.0.0.1:${(this.server.address() as { port: number }).port}`;
  }

  stop() {
    this.server.close();
    this.server.closeAllConnections();
  }
}
