import { expect } from '@jest/globals';
import { EMBEDDER } from '../../e2e/collections/support.js';
import { batchFile, type Caller, chat, MODEL } from '../../support/client.js';
import { documentForm, filePart } from '../../support/inputs/documents.js';
import { eventually } from '../../support/eventually.js';
import { IMAGE, VIDEO } from '../../support/inputs/media.js';
import { say } from '../../support/runs.js';

export interface Kind {
  /** The endpoints under /v1 that make it. */
  paths: string[];
  /** The admin API's list of the thing that is made. */
  listed: 'jobs' | 'batches' | 'runs' | 'trials';
  /** Why it cannot take the economy lane, if it cannot. */
  directOnly?: string;
  /** Its caller waits for the answer. */
  isAwaited?: boolean;
  /** A later batch can take its answer. */
  isReusable?: boolean;
  /** Its text stays until it is deleted. */
  isKept?: boolean;
  /** Once its call has been answered, it sends its text to the service `shop`. */
  acts?: boolean;
  /** Sends one request that holds the text. */
  send: (caller: Caller, text: string, lane: string) => ReturnType<Caller['send']>;
}

const WAITS = 'its caller waits for the answer';

/** Uploads a file with one line that holds the text. */
export async function withLine(caller: Caller, text: string, send: (order) => ReturnType<Caller['send']>) {
  const form = new FormData();
  form.set('file', new Blob([batchFile(1, () => chat(text))]), 'input.jsonl');
  form.set('purpose', 'batch');
  const file = await caller.send('POST', '/files', form);
  return file.status >= 300 ? file : send({ input_file_id: file.body.id, endpoint: '/v1/chat/completions' });
}

async function withCollection(caller: Caller, path: string, body: object) {
  const made = await caller.send('PUT', '/collections/notes', { model: EMBEDDER });
  return made.status >= 300 ? made : caller.send('POST', `/collections/notes/${path}`, body);
}

export const KINDS: Record<string, Kind> = {
  call: {
    paths: ['/chat/completions', '/responses', '/messages', '/embeddings', '/rerank'],
    listed: 'jobs',
    directOnly: WAITS,
    isAwaited: true,
    send: (caller, text) => caller.complete(chat(text)),
  },
  job: {
    paths: ['/jobs', '/jobs/{id}/retry'],
    listed: 'jobs',
    isReusable: true,
    send: (caller, text, lane) => caller.send('POST', '/jobs', { body: chat(text), lane }),
  },
  'job with a cap and a deadline': {
    paths: ['/jobs'],
    listed: 'jobs',
    isReusable: true,
    send: (caller, text, lane) =>
      caller.send('POST', '/jobs', {
        body: chat(text),
        lane,
        max_cost_usd: '1',
        finish_by: Date.now() / 1000 + 3 * 86_400,
      }),
  },
  'job with a document': {
    paths: ['/jobs'],
    listed: 'jobs',
    async send(caller, text, lane) {
      const file = await caller.send('POST', '/files', documentForm(text));
      return file.status >= 300 ? file : caller.send('POST', '/jobs', { body: chat([filePart(file.body.id)]), lane });
    },
  },
  'batch line': {
    paths: ['/batches', '/batches/{id}/retry'],
    listed: 'batches',
    isReusable: true,
    send: (caller, text, lane) =>
      withLine(caller, text, (order) => caller.send('POST', '/batches', { ...order, lane })),
  },
  'line with a deadline, reuse and checks': {
    paths: ['/batches'],
    listed: 'batches',
    isReusable: true,
    send(caller, text, lane) {
      const terms = { lane, finish_by: Date.now() / 1000 + 3600, reuse: true, validate_output: true };
      return withLine(caller, text, (order) => caller.send('POST', '/batches', { ...order, ...terms }));
    },
  },
  'sampled line': {
    paths: ['/batches/estimate'],
    listed: 'jobs',
    directOnly: WAITS,
    isAwaited: true,
    isReusable: true,
    send: (caller, text) =>
      withLine(caller, text, async (order) => {
        const answer = await caller.send('POST', '/batches/estimate', { ...order, sample: 2 });
        await caller.send('DELETE', `/files/${order.input_file_id}`);
        return answer.body.errors ? { ...answer, status: 400, body: { error: answer.body.errors.data[0] } } : answer;
      }),
  },
  'Message Batch': {
    paths: ['/messages/batches'],
    listed: 'batches',
    send: (caller, text, lane) =>
      caller.send('POST', '/messages/batches', { requests: [{ custom_id: 'q0', params: chat(text) }], lane }),
  },
  step: {
    paths: ['/runs', '/runs/{id}/rerun'],
    listed: 'runs',
    send: (caller, text, lane) => caller.send('POST', '/runs', { definition: { steps: { ask: say(text) } }, lane }),
  },
  "agent's turn": {
    paths: ['/runs'],
    listed: 'runs',
    send(caller, text, lane) {
      const agent = { call: chat(text, { tool_choice: 'none' }), tools: { idle: { value: 1 } } };
      return caller.send('POST', '/runs', { definition: { steps: { help: { agent } } }, lane });
    },
  },
  'search step': {
    paths: ['/runs'],
    listed: 'runs',
    async send(caller, query, lane) {
      const made = await caller.send('PUT', '/collections/notes', { model: EMBEDDER });
      const definition = { steps: { find: { search: { collection: 'notes', query } } } };
      return made.status >= 300 ? made : caller.send('POST', '/runs', { definition, lane });
    },
  },
  'reviewed request to a service': {
    paths: ['/runs'],
    listed: 'runs',
    acts: true,
    async send(caller, text, lane) {
      const steps = {
        ask: say(text),
        review: { wait: { message: text, reviewers: [caller.user] } },
        act: { after: 'ask', http: { service: 'shop', body: { $expr: 'steps.review' } } },
      };
      const started = await caller.send('POST', '/runs', { definition: { steps }, lane });
      if (started.status >= 300) return started;
      const path = `/runs/${started.body.id}`;
      await eventually(async () => expect((await caller.get(path)).steps.review.status).not.toBe('pending'));
      await caller.send('POST', `${path}/steps/review/input`, { value: text });
      return started;
    },
  },
  "trial's call": {
    paths: ['/trials'],
    listed: 'trials',
    isReusable: true,
    send: (caller, text, lane) =>
      withLine(caller, text, async (order) => {
        const answer = await caller.send('POST', '/trials', { ...order, candidates: [{ model: MODEL }], lane });
        await caller.send('DELETE', `/files/${order.input_file_id}`);
        return answer;
      }),
  },
  'background response': {
    paths: ['/responses'],
    listed: 'jobs',
    directOnly: 'it can be streamed at any time',
    send: (caller, input) =>
      caller.send('POST', '/responses', { model: MODEL, input, max_output_tokens: 100, background: true }),
  },
  "collection's entry": {
    paths: ['/collections/{name}/entries'],
    listed: 'jobs',
    directOnly: WAITS,
    isAwaited: true,
    isKept: true,
    send: (caller, text) => withCollection(caller, 'entries', { entries: [{ id: 'a', text }] }),
  },
  "collection's search": {
    paths: ['/collections/{name}/search'],
    listed: 'jobs',
    directOnly: WAITS,
    isAwaited: true,
    send: (caller, query) => withCollection(caller, 'search', { query }),
  },
  picture: {
    paths: ['/images', '/images/generations', '/images/edits', '/audio/speech', '/audio/transcriptions'],
    listed: 'jobs',
    directOnly: WAITS,
    isAwaited: true,
    send: (caller, prompt) => caller.send('POST', '/images', { ...IMAGE, prompt }),
  },
  video: {
    paths: ['/videos'],
    listed: 'jobs',
    directOnly: "the upstream's batch service makes no videos",
    send: (caller, prompt) => caller.send('POST', '/videos', { ...VIDEO, prompt }),
  },
};

/** These store, work out or control something, and ask no model. `/complete` is refused. */
export const MAKES_NO_WORK =
  /^\/(files|webhooks|explain|complete$)|\/(cancel|pause|resume|input|feedback|(runs|trials)\/estimate|count_tokens|input_tokens)$/;
