import { messageOf } from '@sluice/contracts';
import { Agent, buildConnector } from 'undici';

export const MAX_ANSWER_BYTES = 128 * 2 ** 20;
const CONNECT_TIMEOUT_MS = 10_000;

/** No connection was made, so the upstream cannot have billed anything. */
export class NotSentError extends Error {}

/**
 * A thin `fetch` for the SDK, over a pool of connections. Node's own is slower, gives up after five minutes,
 * and does not tell a failure to connect from a failure after sending.
 */
export class Transport {
  private readonly agent: Agent;

  constructor() {
    const connect = buildConnector({ timeout: CONNECT_TIMEOUT_MS });
    this.agent = new Agent({
      // Each call has one time limit for the whole, set by its signal.
      headersTimeout: 0,
      bodyTimeout: 0,
      maxResponseSize: MAX_ANSWER_BYTES,
      connect: (options, callback): void => {
        connect(options, (...outcome) => {
          if (outcome[0]) callback(new NotSentError(messageOf(outcome[0])), null);
          else callback(...outcome);
        });
      },
    });
  }

  readonly fetch = async (input: string | URL | Request, init: RequestInit = {}): Promise<Response> => {
    const { origin, pathname, search } = new URL(input instanceof Request ? input.url : input);
    const { statusCode, headers, body } = await this.agent.request({
      origin,
      path: pathname + search,
      method: init.method ?? 'GET',
      headers: Object.fromEntries(new Headers(init.headers)),
      body: init.body as string | undefined,
      signal: init.signal,
    });
    // An error that arrives while nobody is reading must not end the process. The reader still gets it.
    body.on('error', () => undefined);
    const pairs = Object.entries(headers).map(([name, value]): [string, string] => [name, String(value)]);
    const hasBody = ![204, 205, 304].includes(statusCode);
    return new Response(hasBody ? ReadableStream.from(body) : null, { status: statusCode, headers: pairs });
  };

  close(): Promise<void> {
    return this.agent.destroy();
  }
}
