import { expect, test } from '@jest/globals';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { copyWithout, SAFEGUARDS } from './chaos/sabotage.js';
import { Program, removeFolder, ROOT, scratchFolder } from './support/processes.js';

test.each(Object.keys(SAFEGUARDS))('the fault run can still take out the %s', (name) => {
  expect(() => removeFolder(copyWithout(name))).not.toThrow();
});

test('the drift check fails for a column that no migration makes', async () => {
  const folder = scratchFolder();
  cpSync(join(ROOT, 'prisma/schema'), folder, { recursive: true });
  const path = join(folder, 'identity.prisma');
  writeFileSync(path, readFileSync(path, 'utf8').replace('model User {', 'model User {\n  extra String?'));
  const check = new Program(process.execPath, ['scripts/schema-drift.ts', folder], {}, { cwd: ROOT });
  expect(await check.result()).toMatchObject({ status: 1, stdout: expect.stringMatching(/ADD COLUMN\s+"extra"/) });
  removeFolder(folder);
});
