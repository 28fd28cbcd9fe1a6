import { afterAll, expect, test } from '@jest/globals';
import pg from 'pg';
import { batchFile, chat } from '../../support/client.js';
import { times } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { useStack } from '../../support/use-stack.js';
import { Home } from '../support/home.js';
import { startPgBouncer } from '../support/pgbouncer.js';

describeNeeding(['redis', 'pgbouncer'], 'A Postgres that is not Sluice’s own', () => {
  const stack = useStack('distributed', { gateways: 0, workers: 0 });
  const home = new Home();
  afterAll(() => home.remove('SIGKILL'));

  /** A user who owns one schema, in a database that it has no other right to. */
  async function tenantUrl(name: string) {
    await stack.sql(`CREATE USER ${name} PASSWORD 'secret'`);
    await stack.sql(`CREATE DATABASE ${name}`);
    const url = new URL(`/${name}`, stack.databaseUrl);
    const owner = new pg.Client(url.href);
    await owner.connect();
    await owner.query(`CREATE SCHEMA llm AUTHORIZATION ${name}`);
    await owner.end();
    return Object.assign(url, { username: name, password: 'secret' });
  }

  async function doesEverything(env) {
    const caller = await stack.caller({ limitUsd: '1' });
    const answers = await Promise.all(times(40, (index) => caller.complete(chat('Hi', { stream: index % 2 === 0 }))));
    expect(answers.map(({ status }) => status)).toEqual(Array(40).fill(200));
    expect((await caller.run(chat(), { metadata: { project: 'a' } })).status).toBe('succeeded');
    const batch = await caller.batchEnded(await caller.startBatch(batchFile(20)));
    expect(await caller.linesOf(batch.output_file_id)).toHaveLength(20);
    const first = await caller.get('/events?limit=1');
    const rest = await caller.get(`/events?after=${first.next_cursor}`);
    const types = [...first.data, ...rest.data].map(({ type }) => type);
    expect(types).toEqual(['job.succeeded', 'batch.completed']);
    const reports = [
      '/usage?from=2026-01-01&to=2026-12-31',
      '/jobs',
      '/budgets',
      '/audit-log',
      '/status',
      '/queues',
      '/reconciliation',
    ];
    for (const path of reports) expect([path, (await stack.admin.send('GET', path)).status]).toEqual([path, 200]);
    await stack.admin.post(`/keys/${caller.keyId}/rotate`, { overlap_seconds: 60 });
    expect(await stack.command(['ledger', 'verify'], env)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('entries: 61'),
    });
    const { status, stdout } = await stack.command(['doctor'], env);
    expect([stdout, status]).toEqual([expect.stringMatching(/ok +Postgres rights .* schema llm/), 0]);
    await Promise.all(stack.servers.map((server) => server.stop()));
    return stdout;
  }

  test("one process works in a schema that only the user's search path names", async () => {
    const env = { DATABASE_URL: (await tenantUrl('alone')).href, REDIS_URL: '' };
    await stack.sql('ALTER USER alone SET search_path = llm');
    const alone = stack.spawn(['start'], env);
    stack.gateways = [Object.assign(alone, { url: await alone.printed(/listening on (\S+)\n/) })];
    await doesEverything(env);
  });

  test("a fleet migrates and works through PgBouncer's transaction mode, in the schema that its URL names", async () => {
    const url = await tenantUrl('pooled');
    const env = { DATABASE_URL: `${Object.assign(url, { port: await startPgBouncer(home, url) }).href}?schema=llm` };
    expect(await stack.command(['migrate'], env)).toMatchObject({ status: 0 });
    await Promise.all([stack.addGateway(env), stack.addWorker([], env), stack.addWorker([], env)]);
    expect(await doesEverything(env)).toMatch(/ok +Postgres pooler +There is one/);

    const stranger = new pg.Client(url.href);
    await stranger.connect();
    const { rows } = await stranger.query(
      "SELECT current_setting('enable_seqscan') AS scans, current_schema() AS schema",
    );
    await stranger.end();
    expect(rows).toEqual([{ scans: 'on', schema: 'public' }]);
    expect((await stack.command(['start'], { ...env, REDIS_URL: '' })).stderr).toMatch(
      /^Without REDIS_URL .* PgBouncer/m,
    );
  });
});
