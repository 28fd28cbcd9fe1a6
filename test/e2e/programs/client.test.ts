import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Sluice, SluiceError, verifyWebhook } from 'sluice-llm/client';
import { batchFile, chat } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { listeningUrl, Program, removeFolder, ROOT, scratchFolder } from '../../support/processes.js';
import { useReceiver } from '../../support/servers/receiver.js';
import { ADMIN_KEY } from '../../support/stack.js';
import { useStack } from '../../support/use-stack.js';

const TYPED_PROGRAM = `
import { type Job, Sluice, type SluiceEvent, verifyWebhook } from 'sluice-llm/client';

const sluice = new Sluice();
const { id, cost_usd } = await sluice.createJob({ body: { reference: 'a', body: { model: 'general' } } });
const job: Job = await sluice.waitForJob(id);
const content: string | null | undefined = job.result?.choices[0]?.message.content;
const file: Response = await sluice.getFileContent({ id });
await Promise.all([sluice.listJobs(), sluice.listJobs({ tag: 'a=b' }), sluice.retryJob({ id }), sluice.getBudget()]);
const event: SluiceEvent = await verifyWebhook('', new Headers(), '');
if (event.type === 'job.succeeded') event.data.reference?.trim();
// @ts-expect-error: only a job has one
if (event.type === 'batch.completed') event.data.reference;
// @ts-expect-error: no such event
event.type === 'job.done';
// @ts-expect-error: no such filter
await sluice.listJobs({ since: 1 });
// @ts-expect-error: no such pool
await sluice.createJob({ body: { body: {}, priority: 'urgent' } });
// @ts-expect-error: it needs a body
await sluice.createJob({});
// @ts-expect-error: it needs an id
await sluice.getJob({ wait: 1 });
// @ts-expect-error: money is text
cost_usd.toFixed();
`;

describe('The typed client', () => {
  const stack = useStack('embedded');
  const receiver = useReceiver();
  const project = scratchFolder();
  const programs: Program[] = [];
  const node = (args: string[], env = {}) =>
    programs[programs.push(new Program(process.execPath, args, env, { cwd: project })) - 1];
  const clientOf = ({ key }, options = {}) => new Sluice({ baseUrl: `${stack.url}/v1/`, apiKey: key, ...options });

  // The package with none of the server and none of its dependencies, so that loading any of them fails.
  beforeAll(() => {
    const installed = join(project, 'node_modules/sluice-llm');
    mkdirSync(installed, { recursive: true });
    for (const path of ['package.json', 'dist/client'])
      cpSync(join(ROOT, path), join(installed, path), { recursive: true });
    cpSync(join(ROOT, 'examples/ticket-service'), project, { recursive: true });
    writeFileSync(join(project, 'package.json'), '{"type":"module"}');
  });
  afterAll(async () => {
    await Promise.all(programs.map((program) => program.stop('SIGKILL')));
    removeFolder(project);
  });

  test('has types that accept a right program and refuse a wrong one, in an installed package', async () => {
    writeFileSync(join(project, 'program.ts'), TYPED_PROGRAM);
    const options = '--noEmit --strict --skipDefaultLibCheck --module nodenext --target es2022 program.ts'.split(' ');
    expect(await node([join(ROOT, 'node_modules/typescript/bin/tsc'), ...options]).result()).toEqual({
      status: 0,
      stdout: '',
      stderr: '',
    });
  });

  test('sends JSON and forms, reads JSON and files, and names what is wrong', async () => {
    const [caller, warnings] = [await stack.caller(), []];
    const sluice = clientOf(caller, { onWarning: (warning) => warnings.push(warning) });
    const { id } = await sluice.createJob({ body: { body: chat(), reference: 'a&b' } });
    expect((await sluice.waitForJob(id)).result.choices[0].message.content).toContain('simulated');
    expect((await sluice.listJobs({ reference: 'a&b', since: 1 } as object)).data).toMatchObject([{ id }]);
    expect(warnings).toEqual([expect.stringContaining('since')]);
    const form = new FormData();
    form.set('purpose', 'batch');
    form.set('file', new Blob([batchFile(1)]), 'a.jsonl');
    expect(await (await sluice.getFileContent({ id: (await sluice.createFile({ body: form })).id })).text()).toBe(
      batchFile(1),
    );
    expect((await clientOf({ key: ADMIN_KEY }).adminGetUser({ slug: caller.user })).department).toBe(caller.department);

    const error = await sluice.createJob({ body: { body: chat(), reference: '' } }).catch((thrown) => thrown);
    expect([error instanceof SluiceError, error.status, error.code, error.param]).toEqual([
      true,
      400,
      'invalid_request',
      'reference',
    ]);
    expect((await sluice.getRequest({ id: error.requestId })).data).toMatchObject([{ param: 'reference' }]);
    const once = async () =>
      (await sluice.createJob({ body: { body: chat() } }, { idempotencyKey: 'rü-日本'.repeat(30) })).id;
    expect(await once()).toBe(await once());
    await expect(sluice.getJob({ id: '' })).rejects.toThrow('"id" is missing');
    await expect(sluice.createChatCompletion({ body: chat('Hello', { stream: true }) })).rejects.toThrow(
      'does not stream',
    );
    await expect(clientOf({ key: 'a\nb' }).listJobs()).rejects.toThrow('The API key is empty, or');
  });

  test('makes one job though answers are lost, repeats nothing unsafe, and follows events through such losses', async () => {
    const caller = await stack.caller();
    let sent = 0;
    const lossy = async (url, request) => {
      const response = await fetch(url, request);
      if (++sent % 2 === 1) throw new TypeError('fetch failed');
      return response;
    };
    const sluice = clientOf(caller, { fetch: lossy });
    const ids = [];
    for (const reference of ['a', 'b'])
      ids.push((await sluice.waitForJob((await sluice.createJob({ body: { body: chat(), reference } })).id)).id);
    expect((await caller.get('/jobs')).data).toHaveLength(2);
    let after;
    for (const id of ids) {
      const stop = new AbortController();
      const seen = [];
      for await (const { event, cursor } of sluice.followEvents({ after, signal: stop.signal })) {
        seen.push(event.data.id);
        after = cursor;
        stop.abort();
      }
      expect(seen).toEqual([id]);
    }
    await expect(sluice.createChatCompletion({ body: chat() })).rejects.toThrow('fetch failed');
    expect((await caller.get('/jobs')).data).toHaveLength(3);
    await expect(sluice.followEvents({ after: 'nonsense' }).next()).rejects.toMatchObject({ status: 400 });
  });

  test('verifies a webhook with either secret of a rotation, and refuses one that is changed or old', async () => {
    const sluice = clientOf(await stack.caller());
    const secrets = [(await sluice.getWebhookSecret()).secret, (await sluice.rotateWebhookSecret()).secret];
    const { id } = await sluice.createJob({
      body: { body: chat(), reference: 'é', webhook_url: receiver.url('/hook') },
    });
    const [{ body, headers }] = await receiver.gets('/hook');
    expect((await verifyWebhook(body, headers, secrets[0])).data).toEqual({ id, reference: 'é' });
    expect((await verifyWebhook(Buffer.from(body), new Headers(headers), secrets[1])).type).toBe('job.succeeded');
    const refuses = (why, text, changes = {}, secret = secrets[0]) =>
      expect(verifyWebhook(text, { ...headers, ...changes }, secret)).rejects.toThrow(why);
    await refuses('does not match', `${body} `);
    await refuses('does not match', body, {}, 'whsec_b3RoZXI=');
    await refuses('does not match', body, { 'webhook-signature': 'v1,!' });
    for (const time of ['1', 'soon']) await refuses('300 seconds', body, { 'webhook-timestamp': time });
    await refuses('webhook-id is missing', body, { 'webhook-id': undefined });
    await refuses('begin with whsec_', body, {}, null);
    await refuses('not parsed', JSON.parse(body));
  });

  test('carries the ticket service, which handles each result once though it is killed', async () => {
    const [caller, calls] = [await stack.caller(), stack.watchCalls()];
    const start = async () => {
      const service = node(['service.js'], { SLUICE_URL: stack.url, SLUICE_API_KEY: caller.key, PORT: '0' });
      return { service, url: `${await listeningUrl(service)}/tickets` };
    };
    let { service, url } = await start();
    const file = (count, text) =>
      Promise.all(
        times(count, async (n) => (await (await fetch(url, { method: 'POST', body: `${text} ${n}` })).json()).id),
      );
    const stateWith = (count) =>
      eventually(async () => {
        const state = await (await fetch(url)).json();
        expect(state.handled.length).toBeGreaterThanOrEqual(count);
        return state;
      });
    const ids = await file(2, 'Early');
    await stateWith(2);

    stack.simulator.holdAnswers();
    ids.push(...(await file(20, 'While it is down')));
    await stack.callsInFlight(20);
    await service.stop('SIGKILL');
    // As if it had died between sending these jobs and noting that.
    const path = join(project, 'tickets.json');
    writeFileSync(path, readFileSync(path, 'utf8').replaceAll('"sent"', '"new"'));
    stack.simulator.resume();
    await eventually(async () => expect((await caller.get('/events')).data).toHaveLength(22));

    ({ service, url } = await start());
    await stateWith(3);
    await service.stop('SIGKILL');
    ({ url } = await start());
    ids.push(...(await file(1, 'Late')));
    const { tickets, handled } = await stateWith(23);
    expect([handled.toSorted(), calls.length]).toEqual([ids.toSorted(), 23]);
    expect(new Set(tickets.map(({ status }) => status))).toEqual(new Set(['sorted']));
  });
});
