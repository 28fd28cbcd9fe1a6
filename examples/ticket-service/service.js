// Has a model choose the team for each support ticket. It can be killed at any moment, and still handles each result once.
// docs/guides/services-on-jobs.md explains it.
import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { Sluice, SluiceError } from 'sluice-llm/client';
import { Store } from './store.js';

const { PORT = '3000', TICKETS_FILE = 'tickets.json', MODEL = 'general' } = process.env;
const MAX_TICKET_BYTES = 10_000;
const PROMPT = 'Answer with one word: should billing, shipping or support handle this ticket?';

const sluice = new Sluice();
const store = new Store(TICKETS_FILE);

/**
 * After a crash, nobody knows whether the job was accepted. With the same idempotency key, sending it again is safe.
 * @param {import('./store.js').Ticket} ticket @returns {Promise<void>}
 */
async function send(ticket) {
  const messages = [
    { role: 'system', content: PROMPT },
    { role: 'user', content: ticket.text },
  ];
  try {
    await sluice.createJob(
      { body: { reference: ticket.id, body: { model: MODEL, max_tokens: 20, messages } } },
      { idempotencyKey: ticket.id, maxRetries: Infinity },
    );
    // Its event can have come first.
    if (ticket.status === 'new') ticket.status = 'sent';
  } catch (error) {
    if (!(error instanceof SluiceError)) throw error;
    Object.assign(ticket, { status: 'failed', error: error.message });
  }
  store.save();
}

/** @returns {Promise<void>} */
async function handleResults() {
  for await (const { event, cursor } of sluice.followEvents({ after: store.state.cursor })) {
    const ticket = 'reference' in event.data ? store.find(event.data.reference) : undefined;
    // Events can come again after Sluice's database has been restored.
    if (ticket && ticket.status !== 'sorted') {
      const job = await sluice.waitForJob(event.data.id);
      const team = job.result?.choices[0]?.message.content?.trim();
      Object.assign(ticket, { status: team ? 'sorted' : 'failed', team, error: job.error?.message });
      store.state.handled.push(ticket.id);
    }
    // The result and the cursor are saved together. That is what makes it once.
    store.state.cursor = cursor;
    store.save();
  }
}

/** @param {import('node:http').IncomingMessage} request @returns {Promise<[number, object]>} */
async function answer(request) {
  if (request.url !== '/tickets') return [404, { error: 'Use GET or POST /tickets.' }];
  if (request.method !== 'POST') return [200, { tickets: store.state.tickets, handled: store.state.handled }];
  const bytes = Number(request.headers['content-length']);
  if (!(bytes > 0 && bytes <= MAX_TICKET_BYTES)) return [400, { error: `Send 1 to ${MAX_TICKET_BYTES} bytes of text.` }];
  /** @type {import('./store.js').Ticket} */
  const ticket = { id: randomUUID(), text: await text(request), status: 'new' };
  store.state.tickets.push(ticket);
  store.save();
  void send(ticket);
  return [202, ticket];
}

const server = createServer((request, response) => {
  answer(request).then(
    ([status, body]) => response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body)),
    () => response.destroy(),
  );
});
server.listen(Number(PORT), '127.0.0.1', () => {
  const { port } = /** @type {import('node:net').AddressInfo} */ (server.address());
  console.log(`The ticket service is listening on http://127.0.0.1:${port}`);
});

for (const ticket of store.state.tickets) if (ticket.status === 'new') void send(ticket);
await handleResults();
