import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

export const OWN_MODEL = 'own/small';

const KNOWN_FIELDS = ['model', 'messages', 'max_tokens', 'stream', 'stream_options', 'temperature', 'input'];

/** A company's own OpenAI-compatible server, of the kind that refuses fields it does not know. */
export class OwnServer {
  received;
  knownFields: string[];
  usage: object;
  sendsDone: boolean;
  private scripted;
  private readonly server = createServer(async (request, response) => {
    const body = JSON.parse(await text(request));
    this.received.push({ body, headers: request.headers });
    const unknown = Object.keys(body).find((name) => !this.knownFields.includes(name));
    const refusal = unknown
      ? { status: 422, body: { detail: [{ loc: ['body', unknown], msg: 'Extra inputs are not permitted' }] } }
      : this.scripted.shift();
    const headers = { 'x-request-id': `req_${this.received.length}`, 'set-cookie': 'a=b', ...refusal?.headers };
    const type = body.stream && !refusal ? 'text/event-stream' : 'application/json';
    response.writeHead(refusal?.status ?? 200, { 'content-type': type, ...headers });
    response.end(body.stream && !refusal ? this.stream(body) : JSON.stringify(refusal?.body ?? this.whole()));
  });

  reset() {
    this.received = [];
    this.scripted = [];
    this.knownFields = KNOWN_FIELDS;
    this.usage = { prompt_tokens: 10, completion_tokens: 1, total_tokens: 11 };
    this.sendsDone = true;
  }

  async start() {
    this.reset();
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    return this;
  }

  /** At $3 and $15 a million tokens. */
  config({ upstream = {}, model = {} } = {}) {
    const { port } = this.server.address() as { port: number };
    const models = { small: { prompt: 3, completion: 15, ...model } };
    return JSON.stringify({ upstreams: { own: { base_url: `http://127.0.0.1:${port}/v1`, models, ...upstream } } });
  }

  refuse(status: number, body: object, times = 1, headers = {}) {
    for (let count = 0; count < times; count++) this.scripted.push({ status, body, headers });
  }

  stop() {
    this.server.close();
    this.server.closeAllConnections();
  }

  private whole() {
    const choices = [{ index: 0, message: { role: 'assistant', content: 'Hi' }, finish_reason: 'stop' }];
    return { id: 'own-1', object: 'chat.completion', model: 'small', choices, usage: this.usage };
  }

  /** As OpenAI's: usage comes only when asked for, in a chunk with no choices, and is null in the others. */
  private stream({ stream_options: options }) {
    const head = { id: 'own-1', object: 'chat.completion.chunk', model: 'small' };
    const usage = options?.include_usage ? null : undefined;
    const chunks = [
      { ...head, choices: [{ index: 0, delta: { role: 'assistant', content: 'Hi' }, finish_reason: null }], usage },
      { ...head, choices: [{ index: 0, delta: {}, finish_reason: 'stop' }], usage },
      ...(options?.include_usage ? [{ ...head, choices: [], usage: this.usage }] : []),
    ];
    const events = [...chunks.map((chunk) => JSON.stringify(chunk)), ...(this.sendsDone ? ['[DONE]'] : [])];
    return events.map((data) => `data: ${data}\n\n`).join('');
  }
}
