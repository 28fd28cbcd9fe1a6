import { eventsOf } from '../../support/client.js';
import { eventually } from '../../support/eventually.js';
import { say, startRun } from '../../support/runs.js';
import { useStack } from '../../support/use-stack.js';

describe("A run's events", () => {
  const stack = useStack('embedded');

  async function follow(caller, id: string) {
    const response = await caller.fetch('GET', `/runs/${id}/events`);
    expect(response.headers.get('content-type')).toMatch(/^text\/event-stream/);
    let text = '';
    const ended = (async () => {
      for await (const chunk of response.body.pipeThrough(new TextDecoderStream())) text += chunk;
    })();
    const names = () =>
      eventsOf(text.slice(0, text.lastIndexOf('\n')))
        .map((data) => JSON.parse(data))
        .map(({ type, name }) => [type, name].filter(Boolean).join(' '));
    return { ended, names, sees: (name: string) => eventually(() => expect(names()).toContain(name)) };
  }

  test('tell of each step as it goes, and end with the run', async () => {
    const caller = await stack.caller();
    stack.simulator.holdAnswers();
    const id = await startRun(caller, { steps: { draft: say('Hello'), check: { after: 'draft', wait: {} } } });
    const stream = await follow(caller, id);
    await stream.sees('step.running draft');
    stack.simulator.resume();
    await stream.sees('run.waiting_for_input');
    await caller.post(`/runs/${id}/steps/check/input`, { value: 1 });
    await stream.ended;
    const told = ['step.succeeded draft', 'step.waiting_for_input check', 'step.succeeded check', 'run.succeeded'];
    expect([...new Set(stream.names())].filter((name) => told.includes(name))).toEqual(told);
    expect(stream.names().at(-1)).toBe('run.succeeded');

    const late = await follow(caller, id);
    await late.ended;
    expect(late.names()).toEqual(['step.succeeded draft', 'step.succeeded check', 'run.succeeded']);
    expect((await (await stack.caller()).send('GET', `/runs/${id}/events`)).status).toBe(404);
  });

  test('end with a cancellation, once', async () => {
    const caller = await stack.caller();
    const id = await startRun(caller, { steps: { check: { wait: {} } } });
    const stream = await follow(caller, id);
    await caller.post(`/runs/${id}/cancel`);
    await stream.ended;
    expect(stream.names().filter((name) => name.includes('cancelled'))).toEqual([
      'step.cancelled check',
      'run.cancelled',
    ]);
  });
});
