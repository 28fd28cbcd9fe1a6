import { describe, expect, test } from '@jest/globals';
import { Caller, chat, MODEL } from '../../support/client.js';
import { eventually } from '../../support/eventually.js';
import { say, startRun } from '../../support/runs.js';
import { useStack } from '../../support/use-stack.js';

const CANCEL_UNHEARD = {
  jobs: `WITH closed AS (DELETE FROM open_jobs WHERE id = $1)
    INSERT INTO ended_jobs (id, status, began_at, run_at, finished_at, cost_nanos, ticket, attempt, side_attempt, department, user_slug, key_id, asked)
    SELECT id, 'cancelled', now(), now(), now(), 0, 1, 1, 0, department, user_slug, key_id, model FROM jobs WHERE id = $1`,
  runs: "UPDATE groups SET outcome = 'cancelled', finished_at = now() WHERE id = $1",
};

describe('Long polls, where a department has one place', () => {
  const stack = useStack('embedded', { env: { SLUICE_MAX_OPEN_CALLS: '2' } });

  const starters = {
    jobs: (caller: Caller) => caller.submit(chat()),
    runs: (caller: Caller) => startRun(caller, { steps: { only: say('Hello') } }),
  };

  /** Work that the upstream is holding, and a request that waits for it for longer than a test may take. */
  async function awaited(kind: string, signal?: AbortSignal) {
    const caller = await stack.caller();
    stack.simulator.holdAnswers();
    const id = await starters[kind](caller);
    await stack.callsInFlight(1);
    const probe = async () => (await caller.send('GET', `/${kind}/${id}?wait=0.01`)).status;
    const wait = async () => {
      const sent = await caller.send('GET', `/${kind}/${id}?wait=300`, undefined, { signal });
      // A probe may have had the place.
      return sent.status === 503 ? wait() : sent.body;
    };
    const answer = wait().catch((error) => error);
    await eventually(async () => expect(await probe()).toBe(503));
    return { caller, id, answer, probe };
  }

  describe.each(Object.keys(starters))('for %s', (kind) => {
    test('end with the work', async () => {
      const { answer } = await awaited(kind);
      stack.simulator.resume();
      expect((await answer).status).toBe('succeeded');
    });

    test('end with the work when no notice comes', async () => {
      const { id, answer } = await awaited(kind);
      await stack.sql(CANCEL_UNHEARD[kind], [id]);
      expect((await answer).status).toBe('cancelled');
    });

    test('give their place back at a hang-up', async () => {
      const hangUp = new AbortController();
      const { probe } = await awaited(kind, hangUp.signal);
      hangUp.abort();
      await eventually(async () => expect(await probe()).toBe(200));
    });

    test('are answered when the gateway begins to stop', async () => {
      const { answer } = await awaited(kind);
      const stopped = stack.stopWorkers();
      expect((await answer).status).toBe('running');
      stack.simulator.resume();
      await stopped;
      await stack.addWorker();
    });
  });

  test('a background stream is refused with an error if it has no place, and else outlasts the start of a stop', async () => {
    const caller = await stack.caller();
    stack.simulator.holdAnswers();
    const body = { model: MODEL, input: 'Hello', max_output_tokens: 20, background: true, stream: true };
    const stream = await caller.fetch('POST', '/responses', body);
    await stack.callsInFlight(1);
    expect((await caller.send('POST', '/responses', body)).body.error.code).toBe('gateway_busy');
    const { url } = stack;
    const stopped = stack.stopWorkers();
    await eventually(async () => expect((await fetch(`${url}/readyz`).catch(() => undefined))?.status).not.toBe(200));
    stack.simulator.resume();
    expect(await stream.text()).toContain('response.completed');
    await stopped;
  });
});
