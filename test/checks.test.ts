import { expect, test } from '@jest/globals';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { copyWithout, SAFEGUARDS } from './chaos/sabotage.js';
import { Program, removeFolder, ROOT, scratchFolder } from './support/processes.js';

test.each(Object.keys(SAFEGUARDS))('the fault run can still take out the %s', (name) => {
  expect(() => removeFolder(copyWithout(name))).not.toThrow();
});

test('the drift check fails for a column that no migration makes', async () => {
  const folder = scratchFolder();
  const schema = readFileSync(join(ROOT, 'prisma/schema.prisma'), 'utf8');
  writeFileSync(join(folder, 'schema.prisma'), schema.replace('model Turn {', 'model Turn {\n  extra String?'));
  const check = new Program(
    process.execPath,
    ['scripts/schema-drift.ts', join(folder, 'schema.prisma')],
    {},
    { cwd: ROOT },
  );
  expect(await check.result()).toMatchObject({ status: 1, stdout: expect.stringMatching(/ADD COLUMN\s+"extra"/) });
  removeFolder(folder);
});
