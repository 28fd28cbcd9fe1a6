// Usage: npm run release-fixture -- NAME [a built checkout of the release]
import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { ROOT } from '../support/processes.js';
import { Stack } from '../support/stack.js';
import { SystemPostgres } from '../support/servers/system-postgres.js';
import { fill, FILLING_ENV } from './contents.js';

const [name, checkout = ROOT] = process.argv.slice(2);
if (!name) throw new Error('Name the release, as in: npm run release-fixture -- 0.2.0');
const folder = join(ROOT, 'test/upgrades/releases', name);
const [postgres, stack] = [new SystemPostgres(), new Stack('embedded', resolve(checkout))];
try {
  await postgres.start();
  await stack.start({ env: { DATABASE_URL: postgres.url, ...FILLING_ENV } });
  const contents = await fill(stack);
  const description = await (await fetch(`${stack.url}/openapi.json`)).text();
  await stack.stopWorkers('SIGKILL');
  // The queue's own tables are left out, as Redis would be. Plain statements need no psql to be read.
  const dump = postgres.run('pg_dump', [
    '-d',
    postgres.url,
    '--inserts',
    '--no-owner',
    '--exclude-schema=bullmq',
    '--exclude-table-data=processes',
  ]);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'database.sql'), dump.replace(/^(--.*|\\(un)?restrict .*)?\n/gm, ''));
  writeFileSync(join(folder, 'contents.json'), `${JSON.stringify(contents, null, 1)}\n`);
  writeFileSync(join(folder, 'openapi.json'), `${description}\n`);
} finally {
  await stack.stop();
  await postgres.stop();
}
