import { afterAll, beforeAll, expect, test } from '@jest/globals';
import type { Fault, Simulator } from '@sluice/simulator';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { ApiDescription } from '../../support/inputs/api-description.js';
import { Client, parseLines } from '../../support/client.js';
import { PLAIN_REQUESTS } from '../../support/inputs/plain-requests.js';
import { type DescribedRequest, describedRequests } from './described-requests.js';
import { conformancePath, describeNeeding } from '../../support/needs.js';
import { startRealSimulator, useRealCatalogue } from '../../support/real-catalogue.js';
import { expectSame, see, type Seen, type Way } from './comparison.js';

const SEED = 14;
const AT_ONCE = 24;
const WRITING = ['/chat/completions', '/responses', '/messages'];
const CAPS = ['max_tokens', 'max_completion_tokens', 'max_output_tokens'];

interface Trial extends DescribedRequest, Way {
  fault?: Fault;
}

/** The refusals that have a reason of cost, each with what a request must hold to deserve it. */
const REFUSALS: [code: string, param: RegExp, cause: RegExp][] = [
  [
    'unbounded_cost',
    /^tools$/,
    /"(file_search|code_interpreter|code_execution_\d+|mcp|image_generation|shell|text|openrouter:(bash|shell|files|fusion|subagent|image_generation))"/,
  ],
  ['unbounded_cost', /^plugins$/, /"id":"fusion"/],
  ['invalid_request', /^(conversation|prompt)$/, /"(conversation|prompt)":["{]/],
  ['item_not_found', /^input$/, /"id":/],
];

describeNeeding(['conformance'], 'The same request, sent directly and through Sluice', () => {
  const stack = useRealCatalogue({ env: { SLUICE_MAX_ATTEMPTS: '2', SLUICE_RETRY_BASE_MS: '1' } });
  let direct: Simulator, key: string, described: DescribedRequest[];
  const received = new Map<string, Record<string, unknown>>();
  beforeAll(async () => {
    direct = await startRealSimulator();
    ({ key } = await stack.caller());
    described = (['openrouter', 'openai'] as const).flatMap((vendor) => describedRequests(new ApiDescription(vendor)));
    stack.simulator.onCall = ({ headers, text }) => received.set(String(headers['x-title']), JSON.parse(text));
  });
  afterAll(() => direct?.stop());

  /** Each is streamed or not, and sent in one dialect or the other, by the seed. */
  function trialsOf(requests: DescribedRequest[]): Trial[] {
    const draws = fc.sample(fc.noBias(fc.tuple(fc.boolean(), fc.boolean())), { seed: SEED, numRuns: requests.length });
    return requests.map((request, index) => {
      const [streams, isOpenAi] = draws[index];
      const body = streams && WRITING.includes(request.path) ? { stream: true, ...request.body } : request.body;
      return { ...request, body, prefix: isOpenAi ? '/v1' : '/api/v1' };
    });
  }

  /** Says how the two ways compared, or throws if they differ in a way that the manual does not list. */
  async function compare(trial: Trial, title: string) {
    const { path, prefix, body, fault } = trial;
    const send = async (origin: string, base: string, sent = body) =>
      see(await new Client(() => origin, key, base).fetch('POST', path, sent, { headers: { 'x-title': title } }));
    if (fault) direct.faults.add(fault);
    if (fault) stack.simulator.faults.add({ ...fault, times: 1000 });
    const [directly, through] = await Promise.all([send(direct.baseUrl, ''), send(stack.url, prefix)]);
    if (fault) stack.simulator.faults.clear();

    const arrived = received.get(title);
    if (!arrived) return judgeRefusal(through, directly, trial);
    // Sluice stores responses itself, so it does not ask the upstream to.
    const served = path === '/responses' ? ['store', 'background'].filter((name) => body[name] === true) : [];
    const passed = Object.fromEntries(Object.entries(body).filter(([name]) => !served.includes(name)));
    expect(withoutAdditions(arrived, body)).toEqual(withoutAdditions(passed, body));
    if (served.length > 0 && through.status === 200) return 'stored by Sluice';
    if (isUnknownModel(directly)) {
      expectSame(through, await send(direct.baseUrl, '', { ...body, model: arrived.model }), trial);
      return 'known by more names';
    }
    expectSame(through, directly, trial, fault?.status);
    return directly.status === 200 && !fault ? 'answered alike' : 'failed alike';
  }

  /** Counts the trials by how they compared. */
  async function compareAll(trials: Trial[], atOnce = AT_ONCE) {
    const counts: Record<string, number> = {};
    const differences = [];
    const waiting = trials.entries();
    received.clear();
    const work = async () => {
      for (const [index, trial] of waiting) {
        await compare(trial, String(index)).then(
          (verdict) => (counts[verdict] = (counts[verdict] ?? 0) + 1),
          ({ message }) =>
            differences.push(`${trial.prefix}${trial.name} ${JSON.stringify(trial.body).slice(0, 500)}\n${message}`),
        );
      }
    };
    await Promise.all(Array.from({ length: atOnce }, work));
    if (differences.length > 0)
      throw new Error(`${differences.length} differ:\n${differences.slice(0, 5).join('\n\n')}`);
    await stack.ledgerMatchesBill();
    return counts;
  }

  test('every recorded request', async () => {
    const recordings = parseLines(readFileSync(conformancePath('openrouter-recorded.jsonl'), 'utf8'));
    const trials = recordings.flatMap(({ name, path, request: body }) =>
      (['/v1', '/api/v1'] as const).map((prefix) => ({
        name: ` ${name}`,
        path: path.slice('/v1'.length),
        body,
        prefix,
      })),
    );
    expect((await compareAll(trials))['answered alike']).toBeGreaterThan(100);
  });

  test('every field of both API descriptions', async () => {
    expect(new Set(described.map(({ path }) => path))).toEqual(new Set(Object.keys(PLAIN_REQUESTS)));
    expect((await compareAll(trialsOf(described)))['answered alike']).toBeGreaterThan(2000);
  }, 180_000);

  test('fields in combination', async () => {
    const combined = [...Map.groupBy(described, ({ path }) => path)].flatMap(([path, requests]) => {
      const byField = [...Map.groupBy(requests, ({ name }) => /\.\w+/.exec(name)?.[0]).values()];
      const fields = fc.array(fc.oneof(...byField.map((variants) => fc.constantFrom(...variants))), {
        minLength: 2,
        maxLength: 5,
      });
      return fc.sample(fc.noBias(fields), { seed: SEED, numRuns: WRITING.includes(path) ? 80 : 20 }).map((parts) => {
        const changes = parts.flatMap(({ body }) =>
          Object.entries(body).filter(([name, value]) => value !== PLAIN_REQUESTS[path][name]),
        );
        return { name: path, path, body: { ...PLAIN_REQUESTS[path], ...Object.fromEntries(changes) } };
      });
    });
    expect((await compareAll(trialsOf(combined)))['answered alike']).toBeGreaterThan(200);
  });

  test('failures', async () => {
    const details = { message: 'It went wrong.', metadata: { provider_name: 'Azure', raw: 'Not today.' } };
    const faults: Fault[] = [
      ...[400, 403, 404, 413, 422, 408, 500, 502, 503, 524, 529, 401, 402].map((status): Fault => ({
        kind: 'status',
        status,
      })),
      // A 429 reaches its caller only when the wait would pass the call's deadline.
      { kind: 'status', status: 429, headers: { 'retry-after': '3600' } },
      ...(['status', 'error_in_200', 'error_in_choice'] as const).flatMap((kind) => [
        { kind, status: 400, errorType: 'context_length_exceeded' },
        { kind, status: 500, errorType: 'server' },
      ]),
    ];
    const trials = Object.entries(PLAIN_REQUESTS).flatMap(([path, plain]) =>
      (WRITING.includes(path) ? [plain, { ...plain, stream: true }] : [plain]).flatMap((body) =>
        faults.map((fault) => ({
          name: `${path} ${JSON.stringify(fault)}`,
          path,
          body,
          fault: { ...fault, ...details },
        })),
      ),
    );
    // An answer after each failure keeps the circuit breakers closed.
    const both = (['/v1', '/api/v1'] as const).flatMap((prefix) =>
      trials.flatMap((trial) => [
        { ...trial, prefix },
        { ...trial, prefix, fault: undefined },
      ]),
    );
    expect(await compareAll(both, 1)).toEqual({ 'answered alike': both.length / 2, 'failed alike': both.length / 2 });
  });
});

function isUnknownModel({ body }: Seen) {
  return /not a valid model ID/.test(body?.error?.message);
}

function judgeRefusal(through: Seen, directly: Seen, { body }: Trial) {
  if (isUnknownModel(directly)) {
    expect(through.status).toBe(404);
    return 'unknown model';
  }
  if (directly.status === 400 && through.status === 400) return 'invalid both ways';
  const { code, param, metadata } = through.body.error;
  const isDeserved = REFUSALS.some(
    ([refusal, field, cause]) =>
      refusal === (metadata?.sluice_code ?? code) &&
      field.test(metadata?.param ?? param) &&
      cause.test(JSON.stringify(body)),
  );
  if (!isDeserved) throw new Error(`Directly ${directly.status}, but refused with ${JSON.stringify(through)}`);
  return 'refused for its cost';
}

/** Leaves out the fields that Sluice may set, unless the caller had set them. */
function withoutAdditions(body, sent) {
  const { provider, fallbacks, ...rest } = body;
  for (const name of ['user', ...CAPS]) if (sent[name] == null) delete rest[name];
  // Conditions that stop server tools are added after the caller's own.
  rest.stop_server_tools_when = rest.stop_server_tools_when?.slice(0, sent.stop_server_tools_when?.length ?? 0) ?? [];
  const models = (rest.models ?? fallbacks?.map(({ model }) => model))?.filter((name) => name !== sent.model);
  return { ...rest, model: undefined, provider: { ...provider, max_price: undefined }, models: models ?? [] };
}
