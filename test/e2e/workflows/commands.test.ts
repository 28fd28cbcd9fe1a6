import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../../support/eventually.js';
import { commandsIn } from '../../support/manual.js';
import { ROOT } from '../../support/processes.js';
import { useStack } from '../../support/use-stack.js';

const DOCUMENTED = commandsIn('docs/guides/workflows.md');

describe('The commands for workflows, as the manual gives them', () => {
  const stack = useStack('embedded');
  let env;
  const documented = (...words) =>
    DOCUMENTED.find((command) => words.every((word) => command.join(' ').includes(word)));
  const write = (name, text) => writeFileSync(join(stack.folder, name), text);
  beforeAll(async () => {
    env = { SLUICE_URL: stack.url, SLUICE_API_KEY: (await stack.caller()).key };
    cpSync(join(ROOT, 'examples'), join(stack.folder, 'examples'), { recursive: true });
    cpSync(join(ROOT, 'docs/internals/architecture.md'), join(stack.folder, 'docs/internals/architecture.md'));
  });

  test('check names the steps, or a fault and its place', async () => {
    expect(await stack.command(documented('check'))).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('summary: call, after parts'),
    });
    write('faulty.yaml', 'steps: { a: { value: steps.b } }');
    expect(await stack.command(['workflow', 'check', 'faulty.yaml'])).toMatchObject({
      status: 1,
      stderr: 'faulty.yaml: steps.a.value: There is no step "b".\n',
    });
    write('text.yaml', "steps: { a: { call: { model: general, max_tokens: '{{input.n}}' } } }");
    expect(await stack.command(['workflow', 'check', 'text.yaml'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('steps.a.call.max_tokens: This needs a number'),
    });
  });

  test('a long text is summarised in parts', async () => {
    const calls = stack.watchCalls();
    const { status, stdout, stderr } = await stack.command(documented('run', 'summarise.yaml'), env);
    expect([status, stdout, stderr]).toEqual([
      0,
      expect.stringContaining('Combine these summaries'),
      expect.stringMatching(/parts: succeeded, (\d+)\/\1/),
    ]);
    const parts = calls
      .slice(0, -1)
      .map(({ body }) => body.messages[0].content)
      .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
    expect(parts.map((part) => part.replace(/^.*\n\n/, '')).join('')).toBe(
      readFileSync(join(ROOT, 'docs/internals/architecture.md'), 'utf8'),
    );
  });

  test('a draft is criticised until it passes', async () => {
    const review = (passes, text) => ({
      kind: 'say' as const,
      match: 'Criticise',
      text: JSON.stringify({ critique: '', passes, text }),
    });
    stack.simulator.faults.add(review(false, 'Better'), review(true, 'Best'));
    const calls = stack.watchCalls();
    expect(JSON.parse((await stack.command(documented('critique.yaml'), env)).stdout)).toMatchObject({
      passes: true,
      text: 'Best',
    });
    expect([calls.length, calls[2].body.messages[1].content]).toEqual([3, expect.stringMatching(/Text: Better$/)]);
  });

  test('a person is asked about the doubtful review', async () => {
    stack.simulator.faults.add({ kind: 'say', match: 'Lovely', text: '{"label":"good"}' });
    const program = stack.spawn(documented('classify.yaml'), env);
    const [, id] = await eventually(() => [.../workflow input (run_\w+) decisions --index 0/.exec(program.stderr)]);
    expect(program.stderr).toContain('label=good_or_bad');
    expect(
      (
        await stack.command(
          documented('workflow input').map((word) => word.replace('RUN', id)),
          env,
        )
      ).status,
    ).toBe(0);
    expect(JSON.parse((await program.result()).stdout).map(({ label }) => label)).toEqual(['good', 'bad']);
  });

  test('a sheet gets a run for each row, and a higher cap lets the same runs go on', async () => {
    expect((await stack.command(documented('save'), env)).stdout).toBe('Saved as critique@1.\n');
    write('briefs.csv', 'id,brief\n007,A kettle\n008,A teapot\n');
    const calls = stack.watchCalls();
    const command = documented('--workflow');
    const capped = await stack.command([...command, '--max-cost', '0.002'], env);
    expect([capped.status, capped.stderr, calls.length]).toEqual([1, expect.stringContaining('2 wait'), 2]);
    expect((await stack.command(command, env)).status).toBe(0);
    expect(readFileSync(join(stack.folder, 'briefs.results.csv'), 'utf8').replaceAll('"', '')).toMatch(
      /id,brief,critique,passes,text,cost,error,run\r?\n007,A kettle,simulated,true,simulated,0\.\d+,,run_/,
    );
    expect(calls).toHaveLength(4);
  });
});
