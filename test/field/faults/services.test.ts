import { beforeAll, expect, test } from '@jest/globals';
import { sending, useService } from '../../e2e/workflows/test-service.js';
import { eventually } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { runAtRest, runOf, startRun } from '../../support/runs.js';
import { useStack } from '../../support/use-stack.js';

describeNeeding(['redis'], 'Requests to a service, while processes are replaced', () => {
  const service = useService();
  const stack = useStack('distributed', { env: { SLUICE_LEASE_SECONDS: '2' } });
  const callsOf = (id) => stack.sql('SELECT failures FROM service_calls WHERE run_id = $1', [id]);
  beforeAll(() => stack.admin.put('/services/crm', service.registration({ headers: { 'x-key': 'a-stored-value' } })));

  test.each(['SIGKILL', 'SIGTERM'] as const)(
    'after a %s, another worker sends it under the same key',
    async (signal) => {
      const [caller, release] = [await stack.caller(), service.hold(`/${signal}`)];
      const id = await startRun(caller, sending('crm', `/${signal}`));
      await service.gets(`/${signal}`);
      await stack.stopWorkers(signal);
      release();
      await stack.addWorker();
      expect((await runAtRest(caller, id)).status).toBe('succeeded');
      const [first, ...others] = service.at(`/${signal}`).map(({ key }) => key);
      expect([others, await callsOf(id)]).toMatchObject([[first], [{ failures: 0 }]]);
    },
  );

  test("a service's secrets outlast a rotation of SLUICE_SECRET", async () => {
    const rotated = { SLUICE_SECRET: 'another-secret-for-tests' };
    await Promise.all(
      stack.servers.map((server) =>
        stack.replace(server, { ...rotated, SLUICE_SECRET_PREVIOUS: stack.env.SLUICE_SECRET }),
      ),
    );
    await eventually(() => expect(stack.workers[0].stderr).toContain('No stored secret needs SLUICE_SECRET_PREVIOUS'));
    await stack.replace(stack.workers[0], rotated);
    expect((await runOf(await stack.caller(), sending('crm', '/rotated'))).status).toBe('succeeded');
    expect(service.at('/rotated')[0].headers['x-key']).toBe('a-stored-value');
  });
});
