import { expect, test } from '@jest/globals';
import { parseLines } from '../../support/client.js';
import { describeNeeding } from '../../support/needs.js';
import { useHomes } from '../support/home.js';
import { documented } from '../../support/manual.js';
import { useWays } from '../support/ways.js';

const OFFLINE = Object.fromEntries(
  ['AUTOUPDATE', 'MODELS_FETCH', 'LSP_DOWNLOAD', 'DEFAULT_PLUGINS', 'SHARE'].map((name) => [
    `OPENCODE_DISABLE_${name}`,
    'true',
  ]),
);

describeNeeding(['opencode', 'isolation', 'conformance'], 'opencode', () => {
  const { stack, sluice } = useWays();
  const newHome = useHomes();

  test.each([
    ['anthropic/claude-sonnet-4-6', '/messages'],
    ['openai/gpt-5.5', '/responses'],
  ])('runs a command on %s', async (model, path) => {
    const home = newHome();
    home.write('.config/opencode/opencode.json', documented('opencode', 'json', sluice.origin));
    const text = JSON.stringify({ command: 'echo $((6 * 7))-made | tee made.txt', description: 'Makes a file' });
    // It also asks a smaller model for a title, with no tools. Anthropic's is newer than the recorded catalogue.
    const match = '"name":"bash"';
    sluice.simulator.faults.add(
      { kind: 'call_tool', tool: 'bash', text, match },
      { kind: 'say', text: 'It is done.', match },
    );
    const calls = stack.watchCalls();
    const args = ['run', '--format', 'json', '--model', model, 'Do the task.'];
    const events = parseLines(await home.output('opencode', args, { ...OFFLINE, SLUICE_API_KEY: sluice.key }));

    expect(events.findLast(({ type }) => type === 'text')?.part.text).toBe('It is done.');
    expect(home.read('made.txt')).toBe('42-made\n');
    expect((await stack.admin.get('/jobs?limit=1')).data[0].tags.session).toMatch(/^ses_/);
    const turns = calls.filter((call) => call.text.includes(match));
    expect(turns.map((call) => [call.path, call.text.includes('42-made')])).toEqual([
      [path, false],
      [path, true],
    ]);
  });
});
