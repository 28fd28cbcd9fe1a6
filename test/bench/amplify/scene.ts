import { EMBEDDER } from '../../e2e/collections/support.js';
import { type Caller, batchFile, chat, MODEL } from '../../support/client.js';
import { times } from '../../support/eventually.js';
import { transcription, wav } from '../../support/inputs/media.js';
import { formWith } from '../../support/people.js';
import type { Stack } from '../../support/stack.js';
import type { Stored } from './crafted.js';
import type { Known } from './shapes.js';

const MB = 2 ** 20;
const REDACT = { private_keys: 'mask', credentials: 'mask', emails: 'mask', cards: 'mask' };

/** An upstream whose key can be changed with no harm to anyone's calls. */
export function configWith(spareUrl: string) {
  return `upstreams:\n  spare: { base_url: '${spareUrl}', models: {} }\n`;
}

export interface Scene {
  sender: Caller;
  /** Sends what is for collections. */
  librarian: Caller;
  stored: Stored;
  /** Real values for the fields and parameters of an endpoint, by their names. */
  knownAt: (path: string) => Known;
  /** An input can end the run that waits. This puts another in its place in the address. */
  withWaitingRun: (url: string) => Promise<string>;
}

/** A sender who has stored some large things and has no money left, and things of every kind for the admin API to change. */
export async function setScene(stack: Stack, receiverUrl: string): Promise<Scene> {
  const { admin } = stack;
  const [sender, spare] = [await stack.caller(), await stack.caller({ limitUsd: '1' })];
  await admin.put('/routes/guarded', { models: [MODEL], redact: REDACT });
  const rules = [{ when: { min_turns: 1000 }, models: [MODEL] }];
  const everyStep = { redact: REDACT, rules, validate_output: true, prompt_cache: {}, cache_ttl_seconds: 60 };
  await admin.put('/routes/busy', { models: [MODEL, 'anthropic/claude-haiku-4.5'], ...everyStep });
  await admin.put('/templates/long', { body: chat(`${'word '.repeat(50_000)}{{a}}`) });
  await admin.put('/templates/echoes', { body: chat('{{a}}'.repeat(1000), { model: 'guarded' }) });

  const respondTo = (bytes: number) => {
    const content = [{ type: 'input_image', image_url: `data:image/png;base64,${'A'.repeat(bytes)}` }];
    return sender.post('/responses', { model: MODEL, input: [{ role: 'user', content }], max_output_tokens: 20 });
  };
  const responseId = (await respondTo(8 * MB)).id;
  const itemId = (await sender.get(`/responses/${(await respondTo(MB)).id}/input_items`)).data[0].id;
  const ended = await sender.run();
  // With the longest texts and vectors, and a user of its own, who has the money to search it.
  const librarian = await stack.caller();
  await librarian.put('/collections/a', { model: EMBEDDER, dimensions: 4096 });
  for (let start = 0; start < 600; start += 15) {
    const entries = times(15, (at) => ({ id: `${start + at}`, text: `${start + at}`.padEnd(32_000, ' a') }));
    await librarian.post('/collections/a/entries', { entries });
  }
  await sender.put('/collections/own', { model: EMBEDDER });
  await admin.put('/services/receiver', { base_url: receiverUrl });
  await admin.put(`/budgets/department/${sender.department}/month`, { limit_usd: 0 });
  // For the lists: runs that are as large as a small definition can make them.
  const names = times(100, (at) => `s${at}`);
  const tangle = {
    steps: Object.fromEntries(names.map((name, at) => [name, { value: 1, after: names.slice(0, at) }])),
  };
  for (let count = 0; count < 300; count++) await sender.post('/runs', { definition: tangle });

  const waiting = { definition: { steps: { a: { wait: {} } } } };
  const ids = {
    jobs: ended.id,
    responses: responseId,
    runs: (await sender.post('/runs', waiting)).id,
    batches: await sender.startBatch(batchFile(1)),
    files: (await sender.upload(batchFile(1))).id,
    keys: spare.keyId,
    webhooks: (await sender.post('/webhooks', { url: receiverUrl, events: ['budget.*'] })).id,
  };
  const { id: endedRun } = await sender.get(
    `/runs/${(await sender.post('/runs', { definition: { steps: { a: { value: 1 } } } })).id}?wait=60`,
  );
  // One run for each endpoint that ends it.
  const runs = { rerun: endedRun, events: endedRun, cancel: (await sender.post('/runs', waiting)).id };
  const everywhere = {
    ...{
      user: spare.user,
      department: spare.department,
      subject: spare.department,
      scope: 'department',
      period: 'month',
    },
    ...{
      model: MODEL,
      models: [MODEL],
      body: chat(),
      params: chat(),
      role: 'user',
      prompt: '{{a}}',
      people: 'someone@example.com',
    },
    ...{
      input_file_id: ids.files,
      endpoint: '/v1/chat/completions',
      events: ['budget.*'],
      ids: [ended.id],
      pool: 'batch',
    },
    ...{
      limit_usd: '1',
      amount_usd: '1',
      max_cost_usd: '1',
      expires_at: 4e9,
      from: '2020-01-01',
      to: '2100-01-01',
      month: '2026-12',
    },
    // The only address in any input is the benchmark's own receiver.
    ...{ url: receiverUrl, webhook_url: receiverUrl, callback_url: receiverUrl, base_url: receiverUrl },
    file: (await admin.post(`/keys/${sender.keyId}/sheets`, formWith('a\nx\n', 'a.csv'))).id,
  };
  const knownAt = (path: string) => {
    const kind = path.split('/').findLast((_step, at, steps) => steps[at + 1] === '{id}');
    const spends = /keys\/\{id\}\/(?!rotate)/.test(path);
    return {
      ...everywhere,
      id: spends ? sender.keyId : (runs[path.split('/').at(-1)] ?? ids[kind] ?? ended.id),
      name: path.includes('upstreams') ? 'spare' : 'a',
      slug: path.includes('users') ? spare.user : spare.department,
      ...(path.endsWith('explain') && { user: sender.user, department: sender.department }),
      ...(path.includes('collections') && { model: EMBEDDER, id: '0', ...(path.endsWith('{name}') && { name: 'b' }) }),
      ...(path.includes('transcriptions') && transcription(wav(0))),
      ...(path.includes('upstreams') && { key: 'k'.repeat(40) }),
      ...(path.includes('rate-limits') && { '': { max_concurrent: 1 } }),
      ...(path.includes('dead-letters/') && !path.includes('{id}') && { '': { ids: [ended.id] } }),
    };
  };
  let runId = ids.runs;
  const withWaitingRun = async (url: string) => {
    if (!url.includes(ids.runs)) return url;
    if ((await sender.get(`/runs/${runId}`)).status !== 'waiting')
      runId = (await sender.get(`/runs/${(await sender.post('/runs', waiting)).id}?wait=60`)).id;
    return url.replace(ids.runs, runId);
  };
  return { sender, librarian, stored: { responseId, itemId, reviewer: sender.user }, knownAt, withWaitingRun };
}
