import { afterAll, describe, expect, test } from '@jest/globals';
import { EMBEDDER, fillCollection } from '../e2e/collections/support.js';
import { batchFile, chat, Client, MODEL } from '../support/client.js';
import { eventually, times } from '../support/eventually.js';
import { IMAGE, SPEECH, transcription, VIDEO } from '../support/inputs/media.js';
import { useReceiver } from '../support/servers/receiver.js';
import { ADMIN_KEY } from '../support/stack.js';
import { useStack } from '../support/use-stack.js';
import { requestsFor } from './requests.js';
import { startIdentityProvider } from '../support/servers/identity-provider.js';

const SEED = Number(process.env.SLUICE_FUZZ_SEED ?? 1);
const REQUESTS = Number(process.env.SLUICE_FUZZ_REQUESTS ?? 16);

describe('The API, fuzzed from its own description', () => {
  let provider;
  const stack = useStack('embedded', async () => {
    provider = await startIdentityProvider();
    return { ...provider.options, env: { ...provider.options.env, SLUICE_MAX_ATTEMPTS: '1' } };
  });
  afterAll(() => provider.stop());
  const receiver = useReceiver();

  test('never gives a 500, hangs, or leaks a hold', async () => {
    const caller = await stack.caller({ limitUsd: '1000' });
    stack.simulator.faults.add({ kind: 'status', status: 500 });
    const jobs = [(await caller.run()).id, (await caller.run()).id];
    const batch = await caller.batchEnded(await caller.startBatch(batchFile(2)));
    await stack.admin.put('/templates/a', { body: chat('{{a}}') });
    const definition = { steps: { a: { wait: {} } } };
    await stack.admin.put('/workflows/a', definition);
    const runs = await Promise.all(times(4, async () => (await caller.post('/runs', { workflow: 'a' })).id));
    const response = await caller.post('/responses', { model: MODEL, input: 'Hello', background: true });
    const trial = { input_file_id: batch.input_file_id, candidates: [{ model: MODEL }] };
    await caller.run(chat('Hello', { model: 'general' }));
    const sheet = new FormData();
    sheet.set('file', new Blob(['a,prompt\n1,Hello\n']), 'a.csv');
    const models = [MODEL, MODEL, 'general', 'openai/text-embedding-3-small', 'cohere/rerank-v3.5'];
    const urls = [receiver.url('/fuzz')];
    const scim = new Client(() => stack.url, ADMIN_KEY, '/scim/v2/');
    const listed = async (kind, body) => JSON.parse(await scim.post(kind, body)).id;
    const collections = [await fillCollection(caller, 'a', { a: 'a' }), await fillCollection(caller, 'b', { a: 'a' })];
    const known = {
      ...{
        id: jobs,
        jobs,
        'dead-letters': jobs,
        ids: jobs,
        batches: [batch.id],
        files: [batch.output_file_id],
        input_file_id: [batch.input_file_id],
      },
      ...{
        keys: [caller.keyId],
        charges: [`${jobs[1]}.1`],
        webhooks: [(await caller.post('/webhooks', { url: urls[0], events: ['job.*'] })).id],
      },
      ...{
        user: [caller.user],
        department: [caller.department],
        slug: [caller.user, caller.department],
        subject: [caller.user, caller.department, 'default'],
      },
      ...{
        model: models,
        models,
        task_type: models,
        name: ['a', 'openrouter', 'general'],
        role: ['user'],
        endpoint: ['/v1/chat/completions'],
      },
      ...{
        body: [chat(), { template: 'a', variables: { a: '\0' } }],
        limit_usd: ['5', 0],
        amount_usd: ['1'],
        max_cost_usd: ['1'],
        expires_at: [4e9],
      },
      ...{
        runs,
        collections: collections.map(({ id }) => id),
        trials: await Promise.all(times(4, async () => (await caller.post('/trials', trial)).id)),
        candidates: [trial.candidates],
        route: ['general'],
        judge: [MODEL],
        workflow: ['a'],
        definition: [definition],
        steps: [definition.steps],
        responses: [response.id],
        videos: [(await caller.post('/videos', VIDEO)).id],
        file: [(await stack.admin.post(`/keys/${caller.keyId}/sheets`, sheet)).id],
        people: ['someone@example.com'],
        Users: [await listed('Users', { userName: 'listed@example.com' })],
        Groups: [await listed('Groups', { displayName: 'staff' })],
        code: [(await stack.admin.post('/sign-in/login', { name: 'a' })).code],
        settings: [{ departments: { a: {} } }],
      },
      // The only addresses that it can make up are the test's own receiver, and texts that are no address.
      ...{
        url: urls,
        webhook_url: urls,
        callback_url: urls,
        base_url: urls,
        from: ['2026-01-01'],
        to: ['2100-01-01'],
        month: ['2026-01'],
        wait: [0],
        completion_window: ['24h'],
      },
    };
    const media = {
      speech: SPEECH,
      transcriptions: transcription(),
      images: IMAGE,
      videos: VIDEO,
      entries: { id: 'a', name: 'b' },
      collections: { model: EMBEDDER },
    };
    /** Each kind of media has models of its own, as have collections. */
    // The stream of a run that waits would rightly stay open.
    const endedRun = await caller.post('/runs', { definition: { steps: { a: { value: 1 } } } });
    const knownAt = (path: string) => {
      if (path.endsWith('runs/{id}/events')) return { ...known, runs: [endedRun.id] };
      const [, example = {}] = Object.entries(media).find(([kind]) => path.includes(kind)) ?? [];
      return { ...known, ...Object.fromEntries(Object.entries(example).map(([name, value]) => [name, [value]])) };
    };
    const document = (await (await fetch(`${stack.url}/openapi.json`)).json()) as { paths: Record<string, object> };
    const operations = Object.entries(document.paths).flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, operation]) => ({ path, method: method.toUpperCase(), operation })),
    );
    // What could take away the key or the objects that others need goes last.
    const harm = ({ path, method }) =>
      2 * Number(path.startsWith('/admin') && method !== 'GET' && !path.includes('keys/{id}/')) +
      Number(method === 'DELETE') +
      9 * Number(path.endsWith('keys/{id}/rotate'));
    const wrongs = [];
    const succeeded = new Set();
    for (const { path, method, operation } of operations.sort((a, b) => harm(a) - harm(b))) {
      const client = new Client(() => stack.url, path.startsWith('/v1') ? caller.key : ADMIN_KEY, '');
      const send = async ({ url, body }) => {
        const options = { signal: AbortSignal.timeout(30_000), headers: { 'x-sluice-timeout-seconds': '20' } };
        const { status, text } = await client
          .send(method, url, method === 'GET' ? undefined : body, options)
          .catch((error) => ({ status: 599, text: String(error) }));
        if (status < 300) succeeded.add(operation);
        if (status >= 500) wrongs.push(`${method} ${url.slice(0, 200)} ${body?.slice(0, 300)}: ${status} ${text}`);
      };
      await Promise.all(requestsFor(document, path, operation, knownAt(path), REQUESTS, SEED).map(send));
    }
    expect(wrongs).toEqual([]);
    // Otherwise it would only have tried the front door.
    expect(succeeded.size / operations.length).toBeGreaterThan(0.7);
    for (const pool of ['realtime', 'standard', 'batch']) await stack.admin.post(`/queues/${pool}/pause`);
    await eventually(() => stack.ledgerMatchesBill());
    expect((await stack.command(['ledger', 'verify'])).status).toBe(0);
  }, 600_000);
});
