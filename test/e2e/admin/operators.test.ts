import { describe, expect, test } from '@jest/globals';
import { request } from 'undici';
import { batchFile, Caller, chat } from '../../support/client.js';
import { tablesWith } from '../../support/stored-text.js';
import { useStack } from '../../support/use-stack.js';

describe('Operating Sluice', () => {
  const stack = useStack('embedded');
  const sluice = (line: string) => stack.command(line.split(' '), { SLUICE_URL: stack.url });
  const json = async (line: string) => JSON.parse((await sluice(`${line} --json`)).stdout);

  test('a script takes a department from nothing to its first bill', async () => {
    expect((await sluice('departments add legal --models general,opnai/*')).stderr).toContain(
      '"opnai/*" matches no route or model',
    );
    const [{ user, invitation }] = await json('people invite One@example.com --department legal --budget 10');
    expect([user, invitation.url]).toEqual([
      'one@example.com',
      expect.stringContaining(`${stack.url}/console/invitation#`),
    ]);
    expect(await sluice(`people add ${user} --department legal`)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('already exists'),
    });
    const { id: keyId, key } = await json(`keys create ${user} --name Drafts`);
    await sluice('budgets set department/legal/month 50');
    const caller = new Caller(() => stack.url, { key, keyId, user, department: 'legal' });
    const general = chat('Hi', { model: 'general' });
    const batch = await caller.batchEnded(await caller.startBatch(batchFile(1, () => general)));
    stack.simulator.faults.add({ kind: 'status', status: 400, message: 'Clear\u001b[2J' });
    await caller.run(general);

    const [budgets, usage, jobs, batches, results, models] = await Promise.all(
      [
        'budgets list',
        'usage --by key',
        'jobs list --status failed',
        'batches list',
        `batches results ${batch.id}`,
        'models 4o mini --feature tools',
      ].map(sluice),
    );
    expect(budgets.stdout).toMatch(
      /^BUDGET +LIMIT.*\ndepartment\/legal\/month +\$50\.00 .*\nuser\/one@example.com\/month +\$10\.00/,
    );
    expect(usage.stdout).toMatch(/\nDrafts …\w{4} +2 +1 /);
    expect(jobs.stdout).toContain('Clear [2J');
    expect(batches.stdout).toMatch(/input\.jsonl .* completed .* 1\/1/);
    expect(JSON.parse(results.stdout).custom_id).toBe('q0');
    expect(models.stdout).toMatch(/\nopenai\/gpt-4o-mini +128000 +0\.15 +0\.6 +tools/);
    expect((await json(`people archive ${user}`)).disabled).toBe(true);
  });

  test('each command has its own help, and a slip names its cause', async () => {
    const [top, own, unknown, keyless] = await Promise.all([
      sluice('--help'),
      sluice('keys create --help'),
      sluice('run a.csv --limt 3'),
      stack.command(['usage'], { SLUICE_ADMIN_KEY: '' }),
    ]);
    expect([top.status, top.stdout]).toEqual([0, expect.stringMatching(/\n +start [^]*\n +run [^]*\n +budgets /)]);
    expect(own.stdout).toMatch(/^Usage: sluice keys create [^]*--expires/);
    expect([unknown.status, unknown.stderr, keyless.stderr]).toEqual([
      1,
      expect.stringContaining('--limit'),
      expect.stringContaining('Set SLUICE_ADMIN_KEY'),
    ]);
  });

  test("OpenRouter's sign-in is not begun at an address that it would refuse to return to", async () => {
    const headers = { host: 'sluice.internal', authorization: `Bearer ${stack.admin.key}` };
    const { body } = await request(`${stack.url}/admin/v1/upstreams/openrouter/sign-in`, {
      method: 'POST',
      headers,
      body: '{}',
    });
    expect(await body.json()).toMatchObject({ error: { code: 'sign_in_needs_https' } });
  });

  test("OpenRouter's sign-in gives a department its key, and a code is good only with its own flow", async () => {
    const caller = await stack.caller();
    const begin = async () => {
      const { url, flow } = await stack.admin.post('/upstreams/openrouter/sign-in', { department: caller.department });
      const back = new URL((await fetch(url, { redirect: 'manual' })).headers.get('location'));
      expect(back.origin + back.pathname).toBe(`${stack.url}/console/upstreams`);
      return { flow, code: back.searchParams.get('code') };
    };
    const finish = (end) => stack.admin.send('POST', '/upstreams/openrouter/sign-in/finish', end);
    const [own, other] = [await begin(), await begin()];
    expect([
      (await finish({ ...own, code: other.code })).status,
      (await finish({ ...own, flow: 'forged' })).status,
    ]).toEqual([502, 400]);
    const { hint } = (await finish(own)).body.keys[0];
    const calls = stack.watchCalls();
    await caller.complete();
    expect([calls[0].headers.authorization, (await finish(own)).status]).toEqual([
      expect.stringMatching(new RegExp(`^Bearer sk-or-v1-.*${hint}$`)),
      502,
    ]);
    expect([await tablesWith(stack, 'sk-or-v1-'), await tablesWith(stack, own.code)]).toEqual([[], []]);
  });
});
