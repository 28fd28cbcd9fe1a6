import { expect, test } from '@jest/globals';
import { batchFile, batchLine, chat, MODEL } from '../../support/client.js';
import { eventually } from '../../support/eventually.js';
import { IMAGE, reference, SPEECH, transcription, VIDEO, wav } from '../../support/inputs/media.js';
import { describeBothModes } from '../../support/needs.js';
import { redisKeysWith, tablesWith } from '../../support/stored-text.js';
import { labelledFile } from '../../support/trials.js';
import { useStack } from '../../support/use-stack.js';
import { fillCollection } from '../collections/support.js';

const MARK = 'Personal';
const tools = [{ type: 'function', function: { name: 'find', description: MARK, parameters: { type: 'object' } } }];
const FILLED_IN = { template: 'summary', variables: { text: MARK } };
const RUN = {
  input: { texts: [MARK] },
  definition: {
    steps: {
      ask: { for_each: 'input.texts', max_items: 1, call: chat(`${MARK} {{item}}`) },
      broken: { value: `input.${MARK}`, on_error: 'skip' },
      first: { wait: { message: '{{steps.ask}}' } },
      second: { after: 'first', wait: { message: '{{steps.first}}' } },
    },
  },
};
const CALLS = {
  '/chat/completions': chat(MARK, { tools }),
  '/responses': { model: MODEL, instructions: MARK, input: MARK, max_output_tokens: 100 },
  '/messages': chat(MARK, { system: MARK }),
  '/messages/batches': {
    requests: [MODEL, MARK].map((model, index) => ({ custom_id: `q${index}`, params: chat(MARK, { model }) })),
  },
  '/messages/count_tokens': chat(MARK),
  '/responses/input_tokens': { model: MODEL, input: MARK },
  '/images/edits': { ...IMAGE, prompt: MARK, images: [{ image_url: reference(Buffer.from(MARK)).image_url.url }] },
  '/embeddings': { model: 'openai/text-embedding-3-small', input: MARK },
  '/rerank': { model: 'cohere/rerank-v3.5', query: MARK, documents: [MARK] },
  '/audio/speech': { ...SPEECH, input: MARK },
  '/audio/transcriptions': transcription(wav(1, { fill: MARK })),
  '/images': { ...IMAGE, prompt: MARK, input_references: [reference(Buffer.from(MARK))] },
  '/images/generations': { ...IMAGE, prompt: MARK },
  '/videos': { ...VIDEO, prompt: MARK },
  '/runs': RUN,
  '/runs/estimate': RUN,
  '/complete': { prompt: MARK },
  '/explain': { body: chat(MARK) },
  '/jobs': { body: FILLED_IN },
};
/** These take a file or a job that is planted below, or only settings. */
const OTHER_POSTS =
  /^\/(files|batches|trials|webhooks|collections)|\/(cancel|pause|resume|retry|rerun|input|feedback)$/;

describeBothModes("Erasing a user's content", (mode) => {
  const stack = useStack(mode, { env: { SLUICE_MAX_ATTEMPTS: '1' } });

  async function plantByCalls(caller) {
    const { paths } = await (await fetch(`${stack.url}/openapi.json`)).json();
    const posts = Object.keys(paths).flatMap((path) =>
      path.startsWith('/v1/') && paths[path].post ? path.slice(3) : [],
    );
    expect(posts.filter((path) => !OTHER_POSTS.test(path)).sort()).toEqual(Object.keys(CALLS).sort());
    const headers = { 'x-title': MARK };
    for (const [path, body] of Object.entries(CALLS)) await caller.ok('POST', path, body, { headers });
    for (const path of ['/chat/completions', '/responses', '/messages'])
      await caller.post(path, { ...CALLS[path], stream: true });
    for (const body of [FILLED_IN, chat(MARK, { model: 'cached' }), chat(MARK, { model: 'cached' })])
      await caller.post('/chat/completions', body);
    for (const body of [FILLED_IN, chat(MARK, { tools, stop: [MARK] })])
      await stack.admin.post(`/keys/${caller.keyId}/chat`, body);
    await caller.post('/responses', { ...CALLS['/responses'], background: true, stream: true });
    await fillCollection(caller, 'notes', { [MARK]: MARK });
    await caller.post('/collections/notes/search', { query: MARK });
    const run = await caller.post('/runs', RUN);
    await caller.get(`/runs/${run.id}?wait=30`);
    await caller.post(`/runs/${run.id}/steps/first/input`, { value: MARK });
    await caller.get(`/runs/${run.id}?wait=30`);
    await caller.post('/chat/completions', chat(`${MARK} `.repeat(3000)));
    await stack.admin.post('/routes/explain', { user: caller.user, body: chat(MARK) });
  }

  /** Returns a dead letter. */
  async function plantByFailures(caller) {
    stack.simulator.faults.add(
      { kind: 'status', status: 500, message: `About "${MARK}", sorry` },
      { kind: 'status', status: 403, message: 'Flagged', metadata: { flagged_input: MARK } },
      { kind: 'say', text: MARK },
    );
    const dead = await caller.run(chat(MARK));
    expect((await stack.admin.send('POST', `/keys/${caller.keyId}/chat`, FILLED_IN)).status).toBe(403);
    await caller.run(chat(MARK, { model: 'valid', response_format: { type: 'json_object' } }));
    await caller.post(`/jobs/${dead.id}/feedback`, { score: 0, comment: MARK });
    return dead;
  }

  async function plantByFiles(caller) {
    const lines = batchFile(2, (index) => (index ? FILLED_IN : chat(MARK)));
    const form = new FormData();
    form.set('file', new Blob([lines]), `${MARK}.jsonl`);
    form.set('purpose', 'batch');
    const file = await stack.admin.post(`/keys/${caller.keyId}/files`, form);
    const input = { input_file_id: file.id, endpoint: '/v1/chat/completions', completion_window: '24h' };
    await caller.batchEnded((await stack.admin.post(`/keys/${caller.keyId}/batches`, input)).id);
    const labelled = await caller.upload(labelledFile(1, MARK, () => chat(MARK)));
    await caller.post('/trials', { input_file_id: labelled.id, candidates: [{ model: MODEL }] });
    const broken = `${MARK} is no JSON\n${batchLine(1).replace('/v1/chat', MARK)}\n`;
    expect(JSON.stringify((await caller.batchEnded(await caller.startBatch(broken))).errors)).toContain(MARK);
    await caller.batchWhen(await caller.startBatch(lines, { max_cost_usd: '0' }), (batch) => batch.waiting_for_budget);
  }

  test("leaves it in no table, by whichever way it came, and leaves a colleague's alone", async () => {
    await stack.admin.put('/routes/valid', { models: [MODEL], validate_output: true });
    await stack.admin.put('/routes/cached', { models: [MODEL], cache_ttl_seconds: 60 });
    await stack.admin.put('/templates/summary', { body: chat('Sum up: {{text}}') });
    const caller = await stack.caller();
    const colleague = await stack.caller({ department: caller.department });
    const dead = await plantByFailures(caller);
    await plantByCalls(caller);
    await plantByFiles(caller);
    const later = await caller.submit(chat(MARK), { run_at: Date.now() / 1000 + 3600 });
    const theirs = await colleague.run(chat('Collegial'));
    expect(await tablesWith(stack, MARK)).toEqual([
      'attempts',
      'batch_lines',
      'batches',
      'collection_entries',
      'ended_jobs',
      'file_chunks',
      'files',
      'groups',
      'job_feedback',
      'job_results',
      'jobs',
      'request_pieces',
      'response_events',
      'run_items',
      'run_values',
      'runs',
      'trial_rows',
    ]);

    await stack.admin.post(`/users/${caller.user}/erasure`);
    await eventually(
      async () => expect((await stack.admin.get(`/users/${caller.user}/erasure`)).finished_at).not.toBeNull(),
      40_000,
    );
    expect([await tablesWith(stack, MARK), await redisKeysWith(stack, MARK)]).toEqual([[], []]);
    expect(stack.log).not.toContain(MARK);
    expect([(await caller.job(later)).status, (await caller.job(dead.id)).error.code]).toEqual([
      'cancelled',
      'upstream_error',
    ]);
    expect((await stack.admin.send('POST', `/dead-letters/${dead.id}/replay`)).status).toBe(410);
    expect(await colleague.job(theirs.id)).toEqual(theirs);
    expect((await stack.admin.get('/audit-log')).data[0].target).toBe(`users/${caller.user}/erasure`);
    await stack.ledgerMatchesBill();
  });
});
