import { expect, test } from '@jest/globals';
import { loadSettings } from '@sluice/config';
import { Database } from '@sluice/database';
import { DataFolder, EmbeddedPostgres } from '@sluice/database/embedded';
import { Log, Metrics } from '@sluice/telemetry';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Health, Pulse, Routine } from '@sluice/runtime';

test('liveness fails while a vital routine stands still, and for no other', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'sluice-test-'));
  execFileSync('cp', ['-a', `${process.env.SLUICE_TEST_TEMPLATE}/.`, folder]);
  const postgres = await EmbeddedPostgres.start(new DataFolder(folder));
  const [log, settings, metrics] = [new Log('silent'), loadSettings({ SLUICE_STUCK_SECONDS: '1' }), new Metrics([])];
  const database = await Database.connect(postgres.url, log);
  const pulse = await Pulse.start(database, settings, metrics, log);
  const health = new Health(pulse, undefined, metrics, settings);
  const { promise, resolve } = Promise.withResolvers<void>();
  const routines = [
    new Routine('Stuck', log, () => promise).vital(),
    new Routine('Long, and not vital', log, () => promise),
    new Routine('Always busy', log, () => sleep(50)).vital(),
  ].map((routine) => routine.every(10));
  try {
    while (health.liveness().httpStatus === 200) await sleep(50);
    expect(health.liveness()).toEqual({ httpStatus: 503, body: { status: 'stuck', stuck: ['Stuck'] } });
    resolve();
    await routines[1].stop();
    expect(health.liveness().httpStatus).toBe(200);
  } finally {
    resolve();
    for (const part of [...routines, pulse]) await part.stop();
    await database.close();
    await postgres.stop();
    rmSync(folder, { recursive: true });
  }
});
