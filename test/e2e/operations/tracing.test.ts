import { afterAll, expect, test } from '@jest/globals';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { batchFile, chat, MODEL, nanos } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { useReceiver } from '../../support/servers/receiver.js';
import { runAtRest, say } from '../../support/runs.js';
import { useStack } from '../../support/use-stack.js';
import { useService } from '../workflows/test-service.js';

describeNeeding(['redis'], 'Telemetry', () => {
  const spans = [];
  const received = { '/v1/traces': '', '/v1/metrics': '' };
  let isAnswering = true;
  const attributesOf = ({ attributes }) =>
    Object.fromEntries(attributes.map(({ key, value }) => [key, Object.values(value)[0]]));
  const collector = createServer(async (request, response) => {
    const body = await text(request).catch(() => '{}');
    received[request.url] += body;
    for (const { resource, scopeSpans } of JSON.parse(body).resourceSpans ?? []) {
      const process = attributesOf(resource)['service.instance.id'];
      spans.push(
        ...scopeSpans
          .flatMap((scope) => scope.spans)
          .map((span) => ({ ...span, process, attributes: attributesOf(span) })),
      );
    }
    if (isAnswering) response.end('{}');
  });
  const stack = useStack('distributed', async () => {
    await once(collector.listen(0, '127.0.0.1'), 'listening');
    const env = {
      OTEL_EXPORTER_OTLP_ENDPOINT: `http://127.0.0.1:${(collector.address() as { port: number }).port}`,
      OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json',
      OTEL_BSP_SCHEDULE_DELAY: '50',
      OTEL_METRIC_EXPORT_INTERVAL: '500',
      SLUICE_MAX_ATTEMPTS: '2',
      SLUICE_ECONOMY_GATHER_SECONDS: '0',
      SLUICE_ECONOMY_POLL_SECONDS: '1',
      SLUICE_METRICS_TOKEN: 'scrape-token',
    };
    return { env };
  });
  const receiver = useReceiver();
  const service = useService();
  afterAll(() => collector.close().closeAllConnections());

  const CALLERS_SPAN = 'a'.repeat(16);
  async function submitTraced(caller, path, body) {
    const traceId = randomBytes(16).toString('hex');
    const { id } = await caller.ok('POST', path, body, {
      headers: { traceparent: `00-${traceId}-${CALLERS_SPAN}-01` },
    });
    return { id, traceId };
  }
  const traceOf = (traceId, count) =>
    eventually(() => {
      const own = spans.filter((span) => span.traceId === traceId);
      expect(own).toHaveLength(count);
      return own.sort((a, b) => Number(BigInt(a.startTimeUnixNano) - BigInt(b.startTimeUnixNano)));
    });
  const ATTEMPT = ['queue wait', 'budget hold', `chat ${MODEL}`, 'settle'];

  test("a job that is retried once and sends a webhook is one tree under the caller's span, across processes", async () => {
    const caller = await stack.caller();
    await stack.admin.put('/routes/traced', { models: [MODEL] });
    stack.simulator.faults.add({ kind: 'status', status: 500, message: 'a-private-prompt' });
    const { id, traceId } = await submitTraced(caller, '/jobs', {
      body: chat('a-private-prompt', { model: 'traced' }),
      webhook_url: receiver.url('/hook'),
    });
    const job = await caller.finished(id);
    const [root, ...children] = await traceOf(traceId, 10);

    expect(root).toMatchObject({
      name: 'POST /v1/jobs',
      parentSpanId: CALLERS_SPAN,
      attributes: { 'sluice.job.id': id },
    });
    expect(
      children.filter(({ parentSpanId, process }) => parentSpanId !== root.spanId || process === root.process),
    ).toEqual([]);
    const named = Map.groupBy(children, ({ attributes }) => attributes['sluice.attempt'] ?? 'after');
    expect(
      [1, 2, 'after'].map((key) =>
        named
          .get(key)
          .map(({ name }) => name)
          .sort(),
      ),
    ).toEqual([ATTEMPT.toSorted(), ATTEMPT.toSorted(), ['webhook']]);
    expect(children.filter(({ name }) => name.startsWith('chat'))).toMatchObject([
      { status: { code: 2 }, attributes: { 'error.type': 'upstream_error' } },
      {
        attributes: {
          'gen_ai.provider.name': 'openrouter',
          'gen_ai.response.id': job.result.id,
          'gen_ai.usage.output_tokens': job.result.usage.completion_tokens,
          'sluice.cost.usd': job.cost_usd,
          'gen_ai.usage.cost': Number(job.cost_usd),
          'user.id': caller.user,
          'sluice.department': caller.department,
          'sluice.route': 'traced',
        },
      },
    ]);
    expect([job.trace_id, receiver.at('/hook')[0].headers.traceparent]).toEqual([
      traceId,
      expect.stringContaining(traceId),
    ]);
    expect(stack.log).toContain(`"job_id":"${id}","trace_id":"${traceId}"`);
    expect(received['/v1/traces'] + stack.log).not.toContain('a-private-prompt');
  });

  const callsIn = (traceId, count) =>
    eventually(() => {
      const calls = spans.filter((span) => span.traceId === traceId && span.name.startsWith('chat'));
      expect(calls).toHaveLength(count);
      return calls;
    });

  test("all of a run's calls are in the trace of the request that started it", async () => {
    const caller = await stack.caller();
    const steps = { each: say('{{item}}', { for_each: '[1, 2]', max_items: 2 }), last: say('{{steps.each}}') };
    const { id, traceId } = await submitTraced(caller, '/runs', { definition: { steps } });
    const run = await runAtRest(caller, id);
    const costs = (await callsIn(traceId, 3)).map(({ attributes }) => nanos(attributes['sluice.cost.usd']));
    expect(costs.reduce((sum, cost) => sum + cost)).toBe(nanos(run.cost_usd));
  });

  test("a request to a service is a span of its run's trace, with nothing of its path, body or headers", async () => {
    await stack.admin.put('/services/crm', service.registration({ headers: { 'x-key': 'a-private-header' } }));
    const http = { service: 'crm', path: '/a-private-path', query: { q: 'a-private-query' }, body: 'a-private-body' };
    const { traceId } = await submitTraced(await stack.caller(), '/runs', { definition: { steps: { ask: { http } } } });
    const [{ headers }] = await service.gets(http.path);
    await eventually(() => {
      const span = spans.find(({ spanId }) => headers.traceparent === `00-${traceId}-${spanId}-01`);
      expect(span).toMatchObject({ name: 'service crm', attributes: { 'http.response.status_code': 200 } });
    });
    expect(received['/v1/traces']).not.toMatch(/a-private-(path|query|body|header)/);
  });

  test('a job of the economy lane has a span for its time away, with its cost', async () => {
    const caller = await stack.caller();
    const { id, traceId } = await submitTraced(caller, '/jobs', { body: chat(), lane: 'economy' });
    const job = await caller.finished(id);
    expect([job.lane, job.direct_reason]).toEqual(['economy', null]);
    expect(await callsIn(traceId, 1)).toMatchObject([{ attributes: { 'sluice.cost.usd': job.cost_usd } }]);
  });

  test('jobs that share commits keep their own traces, through an emptied Redis and a replay; prompts are recorded by opt-in', async () => {
    const caller = await stack.caller();
    await stack.stopWorkers();
    stack.simulator.faults.add({ kind: 'status', status: 500, match: 'Job 0.', times: 2 });
    const jobs = await Promise.all(
      times(30, (index) => submitTraced(caller, '/jobs', { body: chat(`Job ${index}.`) })),
    );
    await stack.redis.command('FLUSHALL');
    await stack.addWorker([], { OTEL_INSTRUMENTATION_GENAI_CAPTURE_MESSAGE_CONTENT: 'true' });
    await caller.reaches(jobs[0].id, 'dead_lettered');
    await stack.admin.post(`/dead-letters/${jobs[0].id}/replay`);
    for (const [index, { id, traceId }] of jobs.entries()) {
      const trace = await traceOf(traceId, index === 0 ? 13 : 5);
      expect(new Set(trace.map(({ attributes }) => attributes['sluice.job.id'] ?? id))).toEqual(new Set([id]));
      expect(trace.find(({ name }) => name.startsWith('chat')).attributes['gen_ai.input.messages']).toContain(
        `Job ${index}.`,
      );
    }
  });

  test.each([
    ['/v1/messages', chat('Hi', { system: [{ type: 'text', text: 'Be brief.' }] })],
    ['/v1/responses', { model: chat().model, input: 'Hi', instructions: 'Be brief.' }],
  ])('a span of %s names its session, and with content on has its instructions', async (endpoint, body) => {
    const { traceId } = await submitTraced(await stack.caller(), '/jobs', {
      endpoint,
      body: { ...body, session_id: 'talk-1' },
    });
    expect((await traceOf(traceId, 5)).find(({ name }) => name.startsWith('chat')).attributes).toMatchObject({
      'session.id': 'talk-1',
      'gen_ai.system_instructions': '[{"type":"text","content":"Be brief."}]',
    });
  });

  test("each of a batch's lines has a trace of its own, retries included, linked to the batch's", async () => {
    const caller = await stack.caller();
    stack.simulator.faults.add({ kind: 'status', status: 500, match: 'Question 0.' });
    const { id, traceId } = await submitTraced(caller, '/batches', {
      input_file_id: (await caller.upload(batchFile(2))).id,
      endpoint: '/v1/chat/completions',
    });
    await caller.batchEnded(id);
    const [batchSpan] = await traceOf(traceId, 1);
    for (const [index, line] of (await stack.admin.get(`/jobs?batch_id=${id}`)).data.reverse().entries()) {
      const trace = await traceOf(line.trace_id, index === 0 ? 9 : 5);
      expect(trace.filter(({ parentSpanId }) => !parentSpanId)).toMatchObject([
        { name: 'batch line', links: [{ traceId, spanId: batchSpan.spanId }] },
      ]);
    }
  });

  test('metrics go out over OTLP, and a scrape needs its token and forgets what is gone', async () => {
    const caller = await stack.caller({ limitUsd: '1' });
    await eventually(() =>
      ['sluice_backlog_jobs', 'sluice_spend_usd'].forEach((name) => expect(received['/v1/metrics']).toContain(name)),
    );
    for (const { url } of [...stack.gateways, ...stack.workers])
      expect((await fetch(`${url}/metrics`)).status).toBe(401);
    const scrape = async () =>
      (await fetch(`${stack.url}/metrics`, { headers: { authorization: 'Bearer scrape-token' } })).text();
    for (const text of await Promise.all(times(5, scrape))) expect(text).toContain(`subject="${caller.department}"`);
    await stack.admin.ok('DELETE', `/budgets/department/${caller.department}/month`);
    await eventually(async () => expect(await scrape()).not.toContain(`subject="${caller.department}"`));
  });

  test('a collector that never answers stops neither jobs nor a shutdown', async () => {
    isAnswering = false;
    const caller = await stack.caller();
    expect(new Set((await Promise.all(times(100, () => caller.complete()))).map(({ status }) => status))).toEqual(
      new Set([200]),
    );
    expect(await stack.workers[0].stop()).toBe(0);
  });
});
