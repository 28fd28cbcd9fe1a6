import { expect, test } from '@jest/globals';
import { join } from 'node:path';
import { parseLines } from '../../support/client.js';
import { describeNeeding } from '../../support/needs.js';
import { useHomes } from '../support/home.js';
import { blocksIn, documented, textOf } from '../../support/manual.js';
import { useWays, watchBodies, type Way } from '../support/ways.js';
import { logIn, newPerson } from '../../support/people.js';
import { ROOT } from '../../support/processes.js';
import { eventually } from '../../support/eventually.js';

const OFFLINE = ['check_for_update_on_startup=false', 'analytics.enabled=false', 'feedback.enabled=false'];
const OVERFLOW = { errorType: 'context_length_exceeded', message: 'The input exceeds the context window.' };

/** Codex prints the whole body of an HTTP 400 that it does not know. */
const wordsOf = (error?: string) => (error?.startsWith('{') ? JSON.parse(error).error.message : error);

describeNeeding(['codex', 'isolation', 'conformance'], 'Codex', () => {
  const { stack, direct, sluice } = useWays();
  const newHome = useHomes();

  async function codex(way: Way, faults, { settings = [], edit = (config: string) => config } = {}) {
    const home = newHome();
    home.write('.codex/config.toml', edit(documented('Codex', 'toml', way.origin)));
    way.simulator.faults.add(...faults);
    const calls = watchBodies(way);
    const options = [...OFFLINE, ...settings].flatMap((setting) => ['--config', setting]);
    const args = [
      'exec',
      '--json',
      '--skip-git-repo-check',
      '--sandbox',
      'workspace-write',
      ...options,
      'Do the task.',
    ];
    const { status, stdout, stderr } = await home.spawn('codex', args, { SLUICE_API_KEY: way.key }).result();
    const events = parseLines(stdout);
    const outcome = {
      status,
      answer: events.findLast(({ item }) => item?.type === 'agent_message')?.item.text,
      error: wordsOf(events.find(({ type }) => type === 'turn.failed')?.error.message),
      upstreamCalls: calls.length,
    };
    return { outcome, calls, home, stderr };
  }

  const DONE = { kind: 'say', text: 'It is done.' };
  const finishedAfter = (upstreamCalls) => ({ status: 0, answer: DONE.text, error: undefined, upstreamCalls });

  test.each(['gpt-5.5', 'anthropic/claude-sonnet-4.6'])('runs a command on %s', async (model) => {
    const text = JSON.stringify({ cmd: 'echo $((6 * 7))-made | tee made.txt' });
    for (const way of [direct, sluice]) {
      const { outcome, calls, home } = await codex(way, [{ kind: 'call_tool', tool: 'exec_command', text }, DONE], {
        settings: [`model="${model}"`],
      });
      expect(outcome).toEqual(finishedAfter(2));
      expect(calls[1].input.at(-1)).toMatchObject({
        type: 'function_call_output',
        output: expect.stringContaining('42-made'),
      });
      expect(home.read('made.txt')).toBe('42-made\n');
    }
  });

  test('calls with a login, and no pasted key', async () => {
    const person = await newPerson(stack, 'developer@example.com', 'apps');
    const { env } = await logIn(stack, (code) => person.post(`/logins/${code}/approve`));
    const args = [`XDG_CONFIG_HOME=${env.XDG_CONFIG_HOME}`, process.execPath, join(ROOT, 'bin/sluice.js'), 'token'];
    const line = blocksIn(textOf('docs/guides/login.md')).find(({ language }) => language === 'toml').code;
    const helper = /^auth.*/m
      .exec(line)[0]
      .replace('"sluice", args = ["token"]', `"env", args = ${JSON.stringify(args)}`);
    const edit = (config: string) => config.replace(/^env_key.*/m, helper);
    expect((await codex({ ...sluice, key: '' }, [DONE], { edit })).outcome).toEqual(finishedAfter(1));
    await eventually(async () => expect((await person.get('/jobs')).data).toMatchObject([{ status: 'succeeded' }]));
  });

  test('is tagged with its session, with no setting for that', async () => {
    const caller = await stack.caller();
    const look = { kind: 'call_tool', tool: 'exec_command', text: '{"cmd":"true"}' };
    for (const faults of [[look, DONE], [DONE]]) await codex({ ...sluice, key: caller.key }, faults);
    const [third, second, first] = (await caller.get('/jobs')).data.map(({ tags }) => tags.session);
    expect([second === first, third === first]).toEqual([true, false]);
  });

  test('writes a file with its patch tool, whose input is free text', async () => {
    const text = '*** Begin Patch\n*** Add File: patched.txt\n+Patched\n*** End Patch\n';
    const { outcome, home } = await codex(sluice, [{ kind: 'call_tool', tool: 'apply_patch', text }, DONE]);
    expect([outcome, home.read('patched.txt')]).toEqual([finishedAfter(2), 'Patched\n']);
  });

  test.each([
    [
      'an overflow as response.failed',
      [{ kind: 'error_in_200', ...OVERFLOW }],
      { status: 1, upstreamCalls: 1, error: expect.stringContaining('ran out of room') },
    ],
    [
      "an overflow as response.failed with OpenRouter's own code",
      [{ kind: 'error_in_200', ...OVERFLOW, responsesCode: 'invalid_prompt' }],
      { status: 1, upstreamCalls: 1, error: OVERFLOW.message },
    ],
    [
      'a refusal in mid-stream',
      [{ kind: 'error_in_choice', errorType: 'invalid_prompt', message: 'The prompt was flagged.', times: 9 }],
      { status: 1, upstreamCalls: 1, error: expect.stringContaining('The prompt was flagged.') },
    ],
    ['a passing failure in mid-stream', [{ kind: 'error_in_choice' }, DONE], finishedAfter(2)],
    ['a lasting failure in mid-stream', [{ kind: 'error_in_choice', times: 99 }], { status: 1, upstreamCalls: 6 }],
    ['a connection that drops in mid-stream', [{ kind: 'cut' }, DONE], finishedAfter(2)],
  ])('meets %s as it does directly', async (_name, faults, expected) => {
    const [directly, through] = await Promise.all([codex(direct, faults), codex(sluice, faults)]);
    expect(directly.outcome).toMatchObject(expected);
    expect(through.outcome).toEqual(directly.outcome);
  });

  test('meets an overflow as an HTTP 400 as it does directly, and under /v1 also knows it by its code', async () => {
    const faults = [{ kind: 'status', ...OVERFLOW }];
    const directly = await codex(direct, faults);
    expect(directly.outcome).toMatchObject({ status: 1, upstreamCalls: 1, error: OVERFLOW.message });
    expect((await codex({ ...sluice, origin: `${sluice.origin}/api` }, faults)).outcome).toEqual(directly.outcome);
    expect((await codex(sluice, faults)).outcome).toEqual({
      ...directly.outcome,
      error: expect.stringContaining('ran out of room'),
    });
  });

  test('waits for a model that thinks for longer than its idle limit, which directly it does not', async () => {
    const settings = ['stream_idle_timeout_ms=3000', 'stream_max_retries=0'].map(
      (setting) => `model_providers.sluice.${setting}`,
    );
    const [directly, through] = await Promise.all(
      [direct, sluice].map((way) => codex(way, [{ ...DONE, ms: 6000 }], { settings })),
    );
    // OpenRouter's keep-alives are comments, which Codex's timer does not count.
    expect(directly.outcome).toMatchObject({ status: 1, error: expect.stringContaining('idle timeout') });
    expect(through.outcome).toEqual(finishedAfter(1));
  });

  test('works under an allow-list with no entry for search, once its search is off', async () => {
    const { key, department } = await stack.caller();
    await stack.admin.put(`/departments/${department}`, { allowed_models: ['gpt-5.5'] });
    const settings = ['model_providers.sluice.stream_max_retries=0'];
    expect((await codex({ ...sluice, key }, [], { settings })).outcome.error).toContain('openai/gpt-5.5:online');
    const { outcome } = await codex({ ...sluice, key }, [DONE], { settings: ['web_search="disabled"'] });
    expect(outcome).toEqual(finishedAfter(1));
  });

  test('is told which budget is spent', async () => {
    const { key, department } = await stack.caller({ limitUsd: '0' });
    const { outcome } = await codex({ ...sluice, key }, []);
    expect(outcome).toMatchObject({ status: 1, upstreamCalls: 0, error: expect.stringMatching(/budget/) });
    expect(outcome.error).toContain(department);
  });

  test('reads the model list, and keeps its own instructions and tools', async () => {
    const withAuthCommand = (config) =>
      config.replace(/^env_key.*/m, `auth = { command = "echo", args = ["${sluice.key}"] }`);
    const listed = await codex(sluice, [DONE], { edit: withAuthCommand });
    const unlisted = await codex(direct, [DONE]);
    expect(listed.outcome).toEqual(finishedAfter(1));
    expect(listed.stderr).not.toContain('failed to refresh available models');
    // Codex stores a list only once it has fetched and parsed it.
    expect(JSON.parse(listed.home.read('.codex/models_cache.json')).models).toEqual([]);
    const ownPart = ({ calls: [{ input, tools }] }) => ({ instructions: input[0].content, tools });
    expect(ownPart(listed)).toEqual(ownPart(unlisted));
  });
});
