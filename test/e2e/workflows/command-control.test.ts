import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../../support/eventually.js';
import { useStack } from '../../support/use-stack.js';
import { agentWith, double } from './agent-support.js';

describe('Keeping track of runs from a terminal', () => {
  const stack = useStack('embedded');
  const at = (name: string) => join(stack.folder, name);
  const define = (name: string, steps: object) => writeFileSync(at(name), JSON.stringify({ steps }));
  const envOf = ({ key }) => ({ SLUICE_URL: stack.url, SLUICE_API_KEY: key, SLUICE_ADMIN_KEY: '' });
  const sluice = (caller, line: string) => stack.command(line.split(' '), envOf(caller));

  test('a repeated run is warned of, and runs are listed, paused, resumed and cancelled', async () => {
    const [caller, other] = [await stack.caller(), await stack.caller()];
    await stack.admin.put('/workflows/ask', { steps: { ask: { wait: {} } } });
    const interrupted = async () => {
      const program = stack.spawn(['workflow', 'run', 'ask'], envOf(caller));
      await eventually(() => expect(program.stderr).toContain('workflow input'));
      program.signal('SIGINT');
      return (await program.result()).stderr;
    };
    const first = await interrupted();
    const [id] = /run_\w+/.exec(first);
    expect(first).toMatch(/^Started[^]*would start a second run/);
    expect(await interrupted()).toContain(`You already have an unfinished run of ask: ${id} (waiting for input).`);

    expect((await sluice(caller, `workflow pause ${id}`)).stdout).toContain('paused');
    expect((await sluice(caller, 'workflow list --status paused')).stdout).toMatch(
      new RegExp(`^RUN.*\\n${id} +ask@1 .* paused .*\\n$`),
    );
    expect((await sluice(caller, `workflow resume ${id}`)).stdout).toMatch(/waiting_for_input|running/);
    expect((await sluice(other, `workflow cancel ${id}`)).stderr).toContain('404');
    expect((await sluice(caller, `workflow cancel ${id}`)).stdout).toContain('cancelled');
  });

  test('a member is told who can save', async () => {
    define('one.json', { one: { value: 1 } });
    expect(await sluice(await stack.caller(), 'workflow save one one.json')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('An admin must save a workflow, or a manager'),
    });
  });

  test('an agent at the cap is said to need room for several turns', async () => {
    define('help.json', { help: agentWith({ double }) });
    const { stderr } = await sluice(await stack.caller(), 'workflow run help.json --max-cost 0.00001');
    expect(stderr).toMatch(/could cost[^]*reached its cap.*\nAn agent needs room for several turns/);
  });

  test('agents that were cut short and tools that failed are counted, for a run and for a sheet', async () => {
    const caller = await stack.caller();
    const agent = agentWith({ double: { ...double, value: '1 / item' } }, { max_turns: 2 });
    define('many.json', { help: { for_each: '[0, 1]', max_items: 2, ...agent } });
    const { status, stderr } = await sluice(caller, 'workflow run many.json');
    expect(status).toBe(0);
    expect(stderr).toContain('help: succeeded, 2/2, 2 cut short, 1 tool call failed');
    expect(stderr).toMatch(/succeeded, for .*\n2 of 2 agents were cut short.*\n1 tool call failed.*in help: .*zero/);
    expect((await sluice(caller, 'workflow list')).stdout).toContain('2 cut short; 1 tool call failed');

    writeFileSync(at('rows.csv'), 'id,text\n1,a\n2,b\n');
    expect((await sluice(caller, 'run rows.csv --workflow many.json')).stderr).toMatch(
      /4 of 4 agents were cut short.*\n2 tool calls failed/,
    );
    expect(readFileSync(at('rows.results.csv'), 'utf8')).toContain('2 of 2 agents were cut short');
  });
});
