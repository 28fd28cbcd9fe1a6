import { afterEach, test } from '@jest/globals';
import { describeNeeding } from '../support/needs.js';
import { RedisServer } from '../support/servers/redis.js';
import { Stack } from '../support/stack.js';
import { SystemPostgres } from '../support/servers/system-postgres.js';
import { fill, FILLING_ENV } from '../upgrades/contents.js';
import { emptyStack, expectWhole, keep, stopKept } from '../upgrades/restoring.js';

afterEach(stopKept);

describeNeeding(['postgres', 'redis'], 'A backup', () => {
  test('made by pg_dump during work, and restored into a fresh Postgres with an empty Redis, finishes that work', async () => {
    const [postgres, redis] = await Promise.all([keep(new SystemPostgres()).start(), keep(new RedisServer()).start()]);
    const original = await keep(new Stack('embedded')).start({
      env: { DATABASE_URL: postgres.url, REDIS_URL: redis.url, ...FILLING_ENV },
    });
    const contents = await fill(original);
    const dump = postgres.run('pg_dump', ['-d', postgres.url, '--no-owner']);
    await original.stopWorkers('SIGKILL');
    await redis.command('FLUSHALL');

    const restored = await emptyStack({ REDIS_URL: redis.url });
    postgres.run('psql', ['-d', restored.postgres.url, '--set', 'ON_ERROR_STOP=1', '--quiet'], { input: dump });
    await expectWhole(restored, contents);
  });
});
