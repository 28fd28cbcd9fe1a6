import { describe, expect, test } from '@jest/globals';
import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chat } from '../../support/client.js';
import { eventually } from '../../support/eventually.js';
import { removeFolder, scratchFolder } from '../../support/processes.js';
import { useStack } from '../../support/use-stack.js';

describe('After a restore', () => {
  const stack = useStack('embedded', { env: { SLUICE_LOG_LEVEL: 'error' } });

  test('the log repeats what was revoked, disabled and erased since the backup, and nothing else', async () => {
    const [revoked, leaked, leaver, back, erased] = await Promise.all(
      Array.from({ length: 5 }, () => stack.caller({ department: 'own' })),
    );
    const job = await erased.run(chat('A private prompt', { user: 'customer-7' }));
    const backup = scratchFolder();
    await stack.stopWorkers();
    execFileSync('cp', ['-a', `${stack.folder}/.`, backup]);
    await stack.addWorker();

    await stack.admin.ok('DELETE', `/keys/${revoked.keyId}`);
    await stack.admin.post(`/keys/${leaked.keyId}/rotate`);
    for (const [{ user }, disabled] of [
      [leaver, true],
      [back, true],
      [back, false],
    ] as const)
      await stack.admin.put(`/users/${user}`, { department: 'own', disabled });
    await stack.admin.post(`/users/${erased.user}/erasure`);
    await stack.admin.post('/end-users/erase', { department: 'own', end_user: 'customer-7' });

    await stack.stopWorkers();
    rmSync(stack.folder, { recursive: true });
    execFileSync('cp', ['-a', backup, stack.folder]);
    removeFolder(backup);
    await stack.addWorker();
    const statuses = () =>
      Promise.all([revoked, leaked, leaver, back].map(async (one) => (await one.complete()).status));
    expect(await statuses()).toEqual([200, 200, 200, 200]);
    expect(stack.log).not.toContain('customer-7');

    writeFileSync(join(stack.folder, 'gateway.log'), stack.log.replaceAll(/^/gm, 'gateway-1 | '));
    const repeat = async () =>
      (await stack.command(['after-restore', 'gateway.log'], { SLUICE_URL: stack.url })).stdout;
    expect(await repeat()).toContain('now repeated: 5.');
    expect(await statuses()).toEqual([401, 401, 401, 200]);
    await eventually(async () => expect(await erased.job(job.id)).toMatchObject({ result_erased: true }));
    expect(await stack.sql("SELECT FROM usage_days WHERE tag_value = 'customer-7'")).toEqual([]);
    expect(await repeat()).toContain('now repeated: 0.');
  });
});
