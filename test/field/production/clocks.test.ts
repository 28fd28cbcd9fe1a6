import { expect, test } from '@jest/globals';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Webhook } from 'standardwebhooks';
import { batchFile, chat } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { withFakeClock } from '../../support/fake-clock.js';
import { describeNeeding } from '../../support/needs.js';
import { useReceiver } from '../../support/servers/receiver.js';
import { useStack } from '../../support/use-stack.js';
import { health } from './serving.js';

describeNeeding(['redis', 'faketime'], 'Hosts whose clocks are wrong', () => {
  const stack = useStack('distributed', { gateways: 0, workers: 0 });
  const receiver = useReceiver();
  const file = join(stack.folder, 'offset');
  const env = withFakeClock({ FAKETIME_TIMESTAMP_FILE: file, FAKETIME_CACHE_DURATION: '1' });

  // The first is wrong from the start. The second is a jump in processes that are running.
  test.each([-600, 600])(
    'by %i seconds: outages, schedules and signatures go by Postgres, and the skew is reported',
    async (seconds) => {
      writeFileSync(file, `${seconds > 0 ? '+' : ''}${seconds}\n`);
      if (stack.servers.length === 0) await Promise.all([stack.addGateway(env), stack.addWorker([], env)]);
      for (const server of stack.servers) {
        await eventually(async () =>
          expect(await health(server, '/readyz')).toMatchObject({ status: 'ready', clock_skew_seconds: seconds }),
        );
        expect(await (await fetch(`${server.url}/metrics`)).text()).toMatch(
          /^sluice_clock_skew_seconds.* -?(599|600)/m,
        );
        await eventually(() => expect(server.stderr).toContain("This host's clock differs"));
      }
      expect((await stack.command(['doctor'])).stdout).toMatch(new RegExp(`warn +Clocks .* by ${seconds} s`));

      const caller = await stack.caller({ limitUsd: '1' });
      stack.simulator.faults.add({ kind: 'status', status: 402, times: 1000 });
      const held = await Promise.all(times(3, () => caller.submit()));
      const outages = () => stack.sql('SELECT id FROM outages');
      await eventually(async () => expect(await outages()).toHaveLength(1));
      const probes = stack.watchCalls();
      await eventually(() => expect(probes.length).toBeGreaterThan(3));
      expect(await outages()).toHaveLength(1);
      stack.simulator.faults.clear();
      for (const id of held) expect((await caller.finished(id)).status).toBe('succeeded');

      const path = `/skew${seconds}`;
      const later = await caller.submit(chat(), { run_at: Date.now() / 1000 + 300 });
      expect(
        (await caller.run(chat(), { run_at: Date.now() / 1000 + 1, webhook_url: receiver.url(path) })).status,
      ).toBe('succeeded');
      expect((await caller.job(later)).waiting.reason).toBe('scheduled');
      // The library refuses a timestamp that is five minutes off.
      const [{ body, headers }] = await receiver.gets(path);
      expect(new Webhook((await caller.get('/webhooks/secret')).secret).verify(body, headers)).toMatchObject({
        type: 'job.succeeded',
      });
      const batch = await caller.batchEnded(await caller.startBatch(batchFile(2)));
      expect([batch.status, Math.abs(batch.created_at - Date.now() / 1000) < 120]).toEqual(['completed', true]);
    },
  );
});
