import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chat } from '../../support/client.js';
import { eventually } from '../../support/eventually.js';
import { useStack } from '../../support/use-stack.js';

describe("A run's files and reviews, from a terminal", () => {
  const stack = useStack('embedded');
  const at = (name: string) => join(stack.folder, name);
  const define = (name: string, steps: object) => writeFileSync(at(name), JSON.stringify({ steps }));
  const envOf = ({ key }) => ({ SLUICE_URL: stack.url, SLUICE_API_KEY: key });
  const workflow = (caller, line: string) => stack.command(['workflow', ...line.split(' ')], envOf(caller));

  test('a folder goes in as a list, and the output comes back as rows', async () => {
    const caller = await stack.caller();
    mkdirSync(at('papers'));
    for (const name of ['10.txt', '9.txt', 'other.bin']) writeFileSync(at(`papers/${name}`), name);
    define('rows.json', {
      rows: { value: "input.papers.map(one, {'name': one.name, 'id': one.file_id, 'n': 9007199254740993})" },
    });
    const { status, stderr } = await workflow(caller, 'run rows.json --attach papers=papers --out rows.csv');
    expect([status, stderr]).toEqual([0, expect.stringContaining('Uploaded now: 2')]);
    const rows = readFileSync(at('rows.csv'), 'utf8')
      .replaceAll('"', '')
      .trim()
      .split('\r\n')
      .map((row) => row.split(','));
    expect(rows).toEqual([
      ['name', 'id', 'n'],
      ...['9.txt', '10.txt'].map((name) => [name, expect.any(String), '9007199254740993']),
    ]);
    expect(await caller.get(`/files/${rows[1][1]}`)).toMatchObject({ filename: '9.txt', purpose: 'user_data' });

    expect((await workflow(caller, `follow ${/run_\w+/.exec(stderr)[0]} --out rows.xlsx`)).status).toBe(0);
    expect(readFileSync(at('rows.xlsx'), 'latin1')).toMatch(/^PK[^]*xl\/worksheets/);
    await workflow(caller, 'run rows.json --attach papers=papers/9.txt --out rows.jsonl');
    expect(readFileSync(at('rows.jsonl'), 'utf8')).toBe(`{"name":"9.txt","id":"${rows[1][1]}","n":9007199254740993}\n`);
  });

  test.each([
    ['--out nowhere/a.csv', 'Its folder does not exist'],
    ['--out a.ods', '--out must end in'],
    ['--attach papers', '--attach takes name=FILE'],
    ['--attach papers=missing', 'missing'],
  ])('%s is refused before anything runs', async (flags, message) => {
    const caller = await stack.caller();
    define('one.json', { one: { value: '1' } });
    expect(await workflow(caller, `run one.json ${flags}`)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(message),
    });
    expect([(await caller.get('/runs')).data, existsSync(at('a.ods'))]).toEqual([[], false]);
  });

  test("a reviewer answers each of an agent's approvals with the command that is printed", async () => {
    const [caller, lead] = [await stack.caller(), await stack.caller()];
    const approve = { reviewers: [lead.user], message: 'Refund {{args.n}}?\u001b[2J' };
    define('agent.json', { help: { agent: { call: chat('Help'), tools: { refund: { value: 'args.n', approve } } } } });
    const asks = (n: number) => ({ kind: 'call_tool' as const, tool: 'refund', text: `{"n":${n}}`, match: '"tools":' });
    stack.simulator.faults.add(asks(500), asks(50));
    const program = stack.spawn(['workflow', 'run', 'agent.json'], envOf(caller));
    const hint = (n: number) =>
      new RegExp(
        `> Refund ${n}\\? \\[2J\\n  Reviewers: ${lead.user}\\n  sluice workflow (input .* --round \\d+) approved=`,
      );
    const [, first] = await eventually(() => [...hint(500).exec(program.stderr)]);
    expect((await workflow(lead, `${first} approved=false comment=5`)).status).toBe(0);
    await eventually(() => expect(program.stderr).toMatch(hint(50)));
    expect((await workflow(lead, `${first} approved=true`)).stderr).toContain('not waiting for this input');
    const [, second] = hint(50).exec((await workflow(lead, 'reviews')).stdout);
    await workflow(lead, `${second} approved=true`);
    const { messages } = JSON.parse((await program.result()).stdout);
    expect(messages.filter(({ role }) => role === 'tool').map(({ content }) => content)).toEqual([
      expect.stringContaining('They said: 5'),
      '50',
    ]);
    expect((await workflow(lead, 'reviews')).stdout).toBe('Nothing waits for your answer.\n');
  });

  test.each(['doubtful', 'doubtful.json'])('the warning of %s is printed once for a whole sheet', async (name) => {
    const caller = await stack.caller();
    const definition = { steps: { one: { call: { ...chat('Hi'), max_tokens: '{{input.n}}' } } } };
    await stack.admin.put('/workflows/doubtful', { definition });
    define('doubtful.json', definition.steps);
    writeFileSync(at('n.csv'), 'n\n1\n2\n');
    const { stderr } = await stack.command(['run', 'n.csv', '--workflow', name, '--dry-run'], envOf(caller));
    expect(stderr.match(/This needs a number/g)).toHaveLength(1);
  });
});
