import { DataFolder, EmbeddedPostgres } from '@sluice/database/embedded';
import { afterEach, beforeEach, describe, expect, test } from '@jest/globals';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { Client } from '../../support/client.js';
import { eventually } from '../../support/eventually.js';
import { listeningUrl, Program, removeFolder, scratchFolder, sluice } from '../../support/processes.js';

describe('The sluice command', () => {
  let folder;
  let programs;
  const run = (args, env = {}) => {
    programs.push(sluice(args, { SLUICE_PORT: '0', ...env }, { cwd: folder, detached: true }));
    return programs.at(-1);
  };
  const postgresUrl = () => EmbeddedPostgres.runningUrl(new DataFolder(join(folder, '.sluice')));
  const expectOneSentence = async (program, pattern) => {
    expect(await program.result()).toEqual({ status: 1, stdout: '', stderr: expect.stringMatching(/^[^\n]+[.?]\n$/) });
    expect(program.stderr).toMatch(pattern);
  };

  beforeEach(() => {
    folder = scratchFolder();
    programs = [];
  });
  afterEach(async () => {
    await Promise.all(programs.map((program) => program.stop('SIGKILL')));
    await eventually(() => expect(postgresUrl()).toBeUndefined());
    removeFolder(folder);
  });

  test('the first start prints keys and a curl line that works; data outlives kill -9; Ctrl-C leaves nothing', async () => {
    const first = run(['start']);
    const curl = await first.printed(/(curl .*)\n/);
    expect(first.stdout).toContain('built-in simulator');
    const { stdout } = await new Program('sh', ['-c', `${curl} --silent --include`]).result();
    expect(stdout).toMatch(/^HTTP\/1.1 200 .*x-sluice-simulated: true.*simulated answer/s);
    await expectOneSentence(run(['start']), /Another Sluice \(process \d+\) is using the data folder/);
    await first.stop('SIGKILL');

    const second = run(['start']);
    const url = await listeningUrl(second);
    expect(second.stdout).not.toContain('sk-sluice');
    const client = (pattern, prefix) => new Client(() => url, pattern.exec(first.stdout)[1], prefix);
    expect((await client(/API key: +(\S+)/, '/v1').get('/jobs')).data).toMatchObject([{ status: 'succeeded' }]);
    expect((await client(/Admin key: (\S+)/, '/admin/v1').get('/users')).data).toHaveLength(1);

    // A terminal sends Ctrl-C to the whole process group.
    process.kill(-second.child.pid, 'SIGINT');
    expect(await second.result()).toMatchObject({ status: 0, stderr: '' });
    expect([postgresUrl(), existsSync(join(folder, '.sluice/sluice.lock'))]).toEqual([undefined, false]);
    expect(await run(['ledger', 'verify']).result()).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('Ledger entries: 1,'),
    });
  });

  test('a busy port gives one sentence, and the keys are kept for a start that works', async () => {
    const squatter = createServer().listen(0, '127.0.0.1');
    await once(squatter, 'listening');
    const { port } = squatter.address() as { port: number };
    await expectOneSentence(
      run(['start'], { SLUICE_PORT: String(port) }),
      `Port ${port} on 127.0.0.1 is already in use`,
    );
    squatter.close();
    expect(postgresUrl()).toBeUndefined();
    expect(await run(['start']).printed(/Admin key: (\S+)/)).toMatch(/^sk-sluice-admin-/);
  });

  test.each([
    [['start'], { SLUICE_PORT: 'http' }, 'SLUICE_PORT must be a whole number'],
    [['start'], { SLUICE_CONFIG: 'missing.yaml' }, 'missing.yaml, which cannot be read'],
    [['start'], { SLUICE_CONFIG: 'typo.yaml' }, 'time_zone'],
    [
      ['start'],
      { DATABASE_URL: 'mysql://user:secret@db' },
      /^DATABASE_URL must be a URL that starts with postgres(?!.*secret)/,
    ],
    [['start', '--fast'], {}, '--fast'],
    [['gateway'], {}, 'needs both DATABASE_URL and REDIS_URL'],
    [['worker'], { DATABASE_URL: 'postgres://127.0.0.1', REDIS_URL: 'redis://127.0.0.1' }, 'needs OPENROUTER_API_KEY'],
    [['worker', '--pool', 'fast'], {}, '"fast"'],
    [['ledger', 'verify'], {}, 'There is no database'],
    [['stop'], {}, "Unknown command 'stop'"],
  ])('%j with %j gives one sentence', async (args, env, pattern) => {
    writeFileSync(join(folder, 'typo.yaml'), 'time_zone: Europe/Atlantis');
    await expectOneSentence(run(args, env), pattern);
  });

  test('the simulator runs by itself, and the version is the package version', async () => {
    const url = await listeningUrl(run(['simulator', '--failure-percent', '100']));
    const body = JSON.stringify({ model: 'openai/gpt-4o', prompt: 'Hello' });
    expect((await fetch(`${url}/api/v1/chat/completions`, { method: 'POST', body })).status).toBe(500);
    expect((await run(['--version']).result()).stdout.trim()).toBe(
      JSON.parse(readFileSync('package.json', 'utf8')).version,
    );
  });
});
