import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { describeNeeding } from '../../support/needs.js';
import { toolPath } from '../../support/tools.js';
import { useHomes } from '../support/home.js';
import { documented } from '../../support/manual.js';
import { useWays, watchBodies } from '../support/ways.js';

const AGENT_WITH_A_TOOL = `
import { tool } from '@openai/agents';
import { z } from 'zod';

const parameters = z.object({ a: z.number(), b: z.number() });
const multiply = tool({ name: 'multiply', description: 'Multiplies', parameters, execute: ({ a, b }) => a * b });
const agent = new Agent({ name: 'Calculator', model: 'gpt-5.5', tools: [multiply] });
console.log((await run(agent, 'Six times seven?')).finalOutput);
for await (const text of (await run(agent, 'And again?', { stream: true })).toTextStream()) process.stdout.write(text);
`;

describeNeeding(['agentsSdk', 'openrouterSdk', 'isolation', 'conformance'], 'Node programs', () => {
  const { sluice } = useWays();
  const newHome = useHomes();

  function runExample(heading, edit = (code: string) => code) {
    const home = newHome();
    symlinkSync(toolPath('npm/node_modules'), join(home.path, 'node_modules'));
    const script = home.write('example.mjs', edit(documented(heading, 'js', sluice.origin)));
    return home.output(process.execPath, [script], { SLUICE_API_KEY: sluice.key });
  }

  test.each(['Node', "OpenRouter's SDK"])('the example under "%s" prints its answer', async (heading) => {
    sluice.simulator.faults.add({ kind: 'say', text: 'Good day.' });
    expect(await runExample(heading)).toBe('Good day.\n');
  });

  test("OpenAI's Agents SDK continues a stored response", async () => {
    const continued = `
const agent = new Agent({ name: 'Pupil', model: 'gpt-5.5' });
const first = await run(agent, 'Remember the tide.');
console.log((await run(agent, 'And now?', { previousResponseId: first.lastResponseId })).finalOutput);`;
    const calls = watchBodies(sluice);
    expect(await runExample("OpenAI's Agents SDK", (code) => code + continued)).toContain('You said: And now?');
    expect(calls.at(-1).input.map(({ role }) => role)).toEqual(['user', 'assistant', 'user']);
  });

  test("OpenAI's Agents SDK runs a tool, plainly and in a stream with keep-alives", async () => {
    sluice.simulator.faults.add(
      { kind: 'say', text: 'Good day.' },
      { kind: 'call_tool', tool: 'multiply', text: '{"a":6,"b":7}' },
      { kind: 'say', text: 'First.' },
      { kind: 'call_tool', tool: 'multiply', text: '{"a":6,"b":8}', ms: 4500 },
      { kind: 'say', text: 'Second.' },
    );
    const calls = watchBodies(sluice);
    // Only keep-alives can bridge a silence that is longer than this timeout.
    const impatient = (code) => code.replace('apiKey:', 'timeout: 3000, maxRetries: 0, apiKey:') + AGENT_WITH_A_TOOL;
    expect(await runExample("OpenAI's Agents SDK", impatient)).toBe('Good day.\nFirst.\nSecond.');
    expect(calls.map(({ input }) => input.at(-1).output)).toEqual([undefined, undefined, '42', undefined, '48']);
  });
});
