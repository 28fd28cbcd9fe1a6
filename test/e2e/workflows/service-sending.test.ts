import { beforeAll, expect, test } from '@jest/globals';
import { eventually, times } from '../../support/eventually.js';
import { runAtRest, runOf, runWhen, startRun } from '../../support/runs.js';
import { chat } from '../../support/client.js';
import { describeNeeding } from '../../support/needs.js';
import { useStack } from '../../support/use-stack.js';
import { sending, useService } from './test-service.js';

describeNeeding(['redis'], 'The sending of requests to services', () => {
  const service = useService();
  const stack = useStack('distributed', { env: { SLUICE_CONCURRENCY: '2' } });
  const register = (name, rest = {}) => stack.admin.put(`/services/${name}`, service.registration(rest));
  const callsOf = (id) => stack.sql('SELECT answer, error FROM service_calls WHERE run_id = $1', [id]);
  beforeAll(() => Promise.all([register('crm'), register('erp')]));

  test('a slow service holds up no job, no other service and nobody else', async () => {
    const release = service.hold('/slow');
    const [heavy, other] = [await stack.caller(), await stack.caller()];
    const colleague = await stack.caller({ department: heavy.department });
    const id = await startRun(heavy, sending('crm', '/slow', 300));
    await service.gets('/slow', 16);
    await heavy.post('/chat/completions', chat());
    const runs = await Promise.all([
      runOf(heavy, sending('erp', '/quick')),
      ...[colleague, other].map((one) => runOf(one, sending('crm', '/quick'))),
    ]);
    expect([runs.map(({ status }) => status), service.at('/slow').length]).toEqual([times(3, () => 'succeeded'), 16]);
    release();
    expect([(await runAtRest(heavy, id)).status, service.at('/slow').length]).toEqual(['succeeded', 300]);
  });

  test('a paused run sends nothing new, and goes on when it is resumed', async () => {
    const [caller, release] = [await stack.caller(), service.hold('/paused')];
    const id = await startRun(caller, sending('crm', '/paused', 20));
    await service.gets('/paused', 16);
    await caller.post(`/runs/${id}/pause`);
    release();
    await eventually(async () => expect((await callsOf(id)).filter(({ answer }) => answer)).toHaveLength(16));
    // The same user's later request has gone past those that wait.
    expect([(await runOf(caller, sending('crm', '/quick'))).status, service.at('/paused').length]).toEqual([
      'succeeded',
      16,
    ]);
    await caller.post(`/runs/${id}/resume`);
    expect([(await runAtRest(caller, id)).status, service.at('/paused').length]).toEqual(['succeeded', 20]);
  });

  test.each([
    ['cancelled', undefined, (caller, id) => caller.post(`/runs/${id}/cancel`)],
    ['revoked', 'key_revoked', ({ keyId }) => stack.admin.ok('DELETE', `/keys/${keyId}`)],
    ['removed', 'service_not_found', () => stack.admin.ok('DELETE', '/services/removed')],
    ['withdrawn', 'service_not_found', () => register('withdrawn', { departments: [] })],
  ])('once a run, its key or its service is %s, neither a request nor a retry is sent', async (name, code, stop) => {
    const [caller, release] = [await stack.caller(), service.hold(`/${name}`, 503)];
    await register(name);
    const id = await startRun(caller, sending(name, `/${name}`, 20));
    await service.gets(`/${name}`, 16);
    await stop(caller, id);
    release();
    const run = await runWhen(stack.admin, id, {
      status: code ? 'failed' : 'cancelled',
      finished_at: expect.anything(),
    });
    expect([run.error?.code, service.at(`/${name}`).length]).toEqual([code, 16]);
    expect((await callsOf(id)).filter(({ error }) => !error)).toEqual([]);
  });

  test('a request that outlasts its time is tried again', async () => {
    await register('stalling', { timeout_seconds: 1 });
    service.handlers['/stalling'] = (_request, response, count) => (count === 1 ? void response.write('[') : 'done');
    const { status } = await runOf(await stack.caller(), sending('stalling', '/stalling'));
    expect([status, service.at('/stalling').length]).toEqual(['succeeded', 2]);
  });
});
