import { Caller, chat } from './client.js';
import { eventually } from './eventually.js';

export const say = (text: string, rest = {}) => ({ call: chat(text), ...rest });
/** How the simulator begins every answer. */
export const ECHO = "This is a simulated answer from Sluice's simulator. You said: ";

export async function startRun(caller: Caller, definition: object, rest = {}): Promise<string> {
  return (await caller.post('/runs', { definition, ...rest })).id;
}

/** Once it has ended, or needs input. */
export function runAtRest(caller: Caller, id: string) {
  return caller.get(`/runs/${id}?wait=60`);
}

export async function runOf(caller: Caller, definition: object, rest = {}) {
  return runAtRest(caller, await startRun(caller, definition, rest));
}

export function runWhen(caller: Caller, id: string, expected: object) {
  return eventually(async () => {
    const run = await caller.get(`/runs/${id}`);
    expect(run).toMatchObject(expected);
    return run;
  });
}
