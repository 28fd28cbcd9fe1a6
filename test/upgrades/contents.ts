// What a release's database is given, and what is then asked of it.
import assert from 'node:assert';
import { batchFile, batchLine, Caller, chat, MODEL } from '../support/client.js';
import { eventually } from '../support/eventually.js';
import { filePart, pdfOf, uploadDocument } from '../support/inputs/documents.js';
import { SPEECH } from '../support/inputs/media.js';
import { newPerson, PASSWORD } from '../support/people.js';
import { runOf, say } from '../support/runs.js';
import type { Stack } from '../support/stack.js';
import { CHEAPER, labelledFile, trialWhen } from '../support/trials.js';

export interface Contents {
  owner: ConstructorParameters<typeof Caller>[1];
  revokedKey: string;
  /** Someone who has set a password. Absent in 0.1.0. */
  signIn?: { user: string; password: string };
  /** The answers to GET requests, of the caller and of the admin. */
  answers: Record<'caller' | 'admin', Record<string, unknown>>;
  outstanding: { jobIds: string[]; batchId: string };
}

export const FILLING_ENV = {
  SLUICE_LEASE_SECONDS: '2',
  SLUICE_ECONOMY_GATHER_SECONDS: '0',
  SLUICE_ECONOMY_POLL_SECONDS: '1',
};

/** What is stored must outlast the fixture, however late it is opened. */
const FOR_EVER = {
  retention: { prompts_days: null, results_days: null, files_days: null, deliveries_days: null, jobs_days: null },
};

/** Gives the paths at which it can be read. */
async function fillWithOtherWork(stack: Stack, caller: Caller) {
  const tagBudget = `/budgets/tag/${caller.department}:project=tides/total`;
  await stack.admin.put(tagBudget, { limit_usd: '1' });
  const long = await caller.run(chat('A long history. '.repeat(3000)), { metadata: { project: 'tides' } });
  const away = await caller.run(chat('Later'), { lane: 'economy' });
  const speech = await caller.run(SPEECH, { endpoint: '/v1/audio/speech' });
  await eventually(async () => assert.equal((await caller.job(speech.id)).attempts[0].unconfirmed, false));
  const first = await caller.post('/responses', { model: MODEL, input: 'First', max_output_tokens: 50 });
  const next = await caller.post('/responses', { model: MODEL, input: 'Next', previous_response_id: first.id });
  const steps = { draft: say('Draft'), approve: { wait: { message: '{{steps.draft}}' } } };
  await stack.admin.put('/workflows/kept', { steps });
  const runs = [await runOf(caller, { steps: { draft: steps.draft } }), await runOf(caller, { steps })];
  await stack.sql("UPDATE run_items SET deadline = '2200-01-01' WHERE deadline IS NOT NULL");
  await stack.sql("UPDATE run_wakeups SET due_at = '2200-01-01' WHERE due_at > now() + interval '1 day'");
  return {
    caller: [
      ...[long, away, speech].map(({ id }) => `/jobs/${id}`),
      `/files/${speech.result.data[0].file_id}/content`,
      `/responses/${next.id}`,
      `/responses/${next.id}/input_items`,
      ...runs.map(({ id }) => `/runs/${id}`),
    ],
    admin: [`/jobs/${long.id}/content`, '/workflows/kept', tagBudget],
  };
}

/** Gives the paths at which it can be read. No address in it is ever called. */
async function fillWithWorkOnData(stack: Stack, caller: Caller) {
  const document = await uploadDocument(caller, pdfOf(2), 'tides.pdf');
  const read = await caller.run(chat('', { messages: [{ role: 'user', content: [filePart(document.id)] }] }), {
    reference: 'order-7',
    max_cost_usd: '1',
  });
  await caller.post(`/jobs/${read.id}/feedback`, { score: 1, comment: 'Right' });
  await caller.put('/collections/notes', { model: 'openai/text-embedding-3-small', dimensions: 8 });
  await caller.post('/collections/notes/entries', { entries: [{ id: 'a', text: 'Tides', metadata: { n: 1 } }] });
  await stack.admin.put('/services/kept', { base_url: 'http://127.0.0.1:9/', headers: { 'x-key': 'stored' } });
  const webhook = await caller.post('/webhooks', { url: 'http://a:b@127.0.0.1:9/', events: ['batch.at_risk'] });
  const tools = { notes: { search: { collection: 'notes', query: 'Tides' } } };
  stack.simulator.faults.add({ kind: 'call_tool', tool: 'notes', text: '{}', match: '"tools":' });
  const agent = await runOf(caller, { steps: { help: { agent: { call: chat('Help'), tools } } } });
  assert.equal(agent.status, 'succeeded');
  const file = await caller.upload(labelledFile(2));
  const order = { input_file_id: file.id, candidates: [{ model: MODEL }, { model: CHEAPER }] };
  const trial = await trialWhen(caller, (await caller.post('/trials', order)).id);
  return {
    caller: [
      `/files/${document.id}`,
      `/jobs/${read.id}`,
      '/jobs?reference=order-7',
      '/collections/notes',
      '/collections/notes/entries',
      `/webhooks/${webhook.id}`,
      `/runs/${agent.id}`,
      `/trials/${trial.id}`,
      '/events',
    ],
    admin: ['/services/kept'],
  };
}

/** Fills an installation with finished work, and then with work in every unfinished state. */
export async function fill(stack: Stack): Promise<Contents> {
  const { admin, simulator } = stack;
  const caller = await stack.caller();
  const revoked = await stack.caller({ department: caller.department });
  await admin.ok('DELETE', `/keys/${revoked.keyId}`);
  await admin.put(`/departments/${caller.department}`, FOR_EVER);
  const { user: invited } = await newPerson(stack, 'invited@example.com', caller.department);
  await admin.put('/routes/kept', { models: [MODEL], defaults: { temperature: 0 }, cache_ttl_seconds: 60 });
  await admin.put('/upstreams/openrouter/key', { key: 'stored-upstream-key' });
  await admin.put(`/budgets/department/${caller.department}/total`, { limit_usd: '5' });

  const finished = [
    await caller.run(chat('Grüße \u0000 🌍'), { metadata: { project: 'tides' } }),
    await caller.run({ model: 'openai/text-embedding-3-small', input: 'Hello' }, { endpoint: '/v1/embeddings' }),
    await caller.jobOf(await caller.complete(chat('Streamed', { model: 'kept', stream: true }))),
    await caller.run(chat('Streamed', { model: 'kept' })),
    await caller.post(`/jobs/${await caller.submit(chat(), { run_at: Date.now() / 1000 + 3600 })}/cancel`),
  ];
  simulator.faults.add(
    { kind: 'status', status: 500, match: 'Doomed', times: 5 },
    { kind: 'status', status: 400, match: 'Refused' },
  );
  finished.push(await caller.run(chat('Doomed')));
  const batch = await caller.batchEnded(await caller.startBatch(batchFile(3) + batchLine(3, chat('Refused'))));
  const others = [await fillWithOtherWork(stack, caller), await fillWithWorkOnData(stack, caller)];
  await stack.sql("UPDATE files SET expires_at = '2200-01-01'");

  const files = [batch.input_file_id, batch.output_file_id, batch.error_file_id];
  const today = new Date().toISOString().slice(0, 10);
  const paths = {
    caller: [
      ...others.flatMap((paths) => paths.caller),
      ...finished.map(({ id }) => `/jobs/${id}`),
      `/batches/${batch.id}`,
      `/batches/${batch.id}/results`,
      ...files.flatMap((id) => [`/files/${id}`, `/files/${id}/content`]),
    ],
    admin: [
      ...others.flatMap((paths) => paths.admin),
      '/keys',
      '/users',
      '/departments',
      '/routes/kept',
      '/upstreams',
      '/dead-letters',
      `/jobs/${finished[0].id}/content`,
      `/budgets/department/${caller.department}/total`,
      `/usage?from=${today}&to=${today}&department=${caller.department}`,
    ],
  };
  // The unfinished work is another department's, so that finishing it changes none of the answers.
  const other = await stack.caller({ department: 'unfinished' });
  await admin.put('/departments/unfinished', FOR_EVER);
  // Asking again is itself a use of the key, and an upstream's host comes from the environment.
  const lasting = (answer) =>
    JSON.parse(JSON.stringify(answer, (name, value) => (['last_used_at', 'host'].includes(name) ? undefined : value)));
  const answersOf = async (client, own) =>
    Object.fromEntries(await Promise.all(own.map(async (path) => [path, lasting(await client.get(path))])));
  const answers = { caller: await answersOf(caller, paths.caller), admin: await answersOf(admin, paths.admin) };

  simulator.faults.add({ kind: 'hang', match: 'Late', times: 3 });
  const jobIds = [await other.submit(chat('Late'))];
  const batchId = await other.startBatch(batchFile(6, (index) => chat(index < 4 ? 'Early' : 'Late')));
  await other.batchWhen(batchId, ({ request_counts: counts }) => counts.completed === 4);
  await stack.callsInFlight(3);
  await admin.put('/budgets/department/unfinished/total', { limit_usd: '0' });
  jobIds.push(await other.submit(chat(), { on_budget_exhausted: 'wait' }));
  await other.reaches(jobIds[1], 'waiting_for_budget');
  await admin.post('/queues/standard/pause');
  jobIds.push(await other.submit(chat(), { on_budget_exhausted: 'wait' }));
  await stack.sql("UPDATE groups SET expires_at = '2200-01-01' WHERE kind = 'batch' AND finished_at IS NULL");
  await stack.sql("UPDATE jobs SET on_budget_exhausted = 'wait' WHERE id IN (SELECT id FROM open_jobs)");

  const { key, keyId, user, department } = caller;
  return {
    owner: { key, keyId, user, department },
    revokedKey: revoked.key,
    signIn: { user: invited, password: PASSWORD },
    answers,
    outstanding: { jobIds, batchId },
  };
}

/** Lifts what held the work back, and waits for it. Returns the jobs' and the batch's ends. */
export async function finishOutstanding({ admin }: Stack, { outstanding: { jobIds, batchId } }: Contents) {
  await admin.put('/budgets/department/unfinished/total', { limit_usd: '5' });
  await admin.post('/queues/standard/resume');
  return eventually(async () => {
    const [batch, ...jobs] = await Promise.all([
      admin.get(`/batches/${batchId}`),
      ...jobIds.map((id) => admin.get(`/jobs/${id}`)),
    ]);
    if (!batch.completed_at || jobs.some((job) => !job.finished_at))
      throw new Error(`Unfinished: ${JSON.stringify([batch, ...jobs])}`);
    return { jobs: jobs.map(({ status }) => status), lines: batch.request_counts };
  }, 40_000);
}
