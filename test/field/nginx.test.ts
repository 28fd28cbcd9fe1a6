import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { chat, Client, MODEL } from '../support/client.js';
import { describeNeeding } from '../support/needs.js';
import { useStack } from '../support/use-stack.js';
import { Home } from './support/home.js';
import { documented } from '../support/manual.js';
import { startNginx } from './support/nginx.js';

const IDLE_LIMIT_SECONDS = 3;
const THINKING_MS = 7000;
/** One token, so that a stream has it in one piece. */
const ANSWER = 'Aha!';

const STREAMS = [
  ['/v1/chat/completions', chat('Hello', { stream: true })],
  ['/v1/responses', { model: MODEL, input: 'Hello', stream: true }],
  ['/v1/messages', chat('Hello', { stream: true })],
] as const;
const PLAIN_AS_OPENROUTER = ['/api/v1/chat/completions', chat()] as const;
const PLAIN = ['/v1/chat/completions', chat()] as const;

/** Starts Sluice behind nginx, and gives a way to make calls at once to a model that outlasts nginx's patience. */
function useProxied(env) {
  const stack = useStack('embedded', { env });
  let home: Home, client: Client;
  beforeAll(async () => {
    const location = documented('nginx in front', 'nginx', stack.url).replace('60s', `${IDLE_LIMIT_SECONDS}s`);
    const url = await startNginx((home = new Home()), location);
    client = new Client(() => url, (await stack.caller()).key, '');
  });
  afterAll(() => home?.remove());

  async function callSlowModel(requests) {
    stack.simulator.faults.add({ kind: 'say', text: ANSWER, ms: THINKING_MS, times: requests.length });
    return Promise.all(requests.map(([path, body]) => client.send('POST', path, body)));
  }
  return { stack, callSlowModel };
}

describeNeeding(['nginx', 'isolation'], 'Behind nginx, with a model that thinks for longer than its idle limit', () => {
  describe.each([
    ['streams, and a plain call under /api/v1', {}, [...STREAMS, PLAIN_AS_OPENROUTER]],
    ['a plain call under /v1', { SLUICE_KEEPALIVE_PLAIN: 'true' }, [PLAIN]],
  ])('keep-alives on %s', (_name, env, requests) => {
    const { stack, callSlowModel } = useProxied({ SLUICE_KEEPALIVE_SECONDS: '1', ...env });

    test('get each call answered, and paid for once', async () => {
      const answers = await callSlowModel(requests);
      expect(answers).toMatchObject(requests.map(() => ({ status: 200, text: expect.stringContaining(ANSWER) })));
      expect([stack.simulator.counts.calls, stack.simulator.bill.billedCalls]).toEqual([
        requests.length,
        requests.length,
      ]);
      expect(await stack.sql('SELECT status FROM all_jobs')).toEqual(requests.map(() => ({ status: 'succeeded' })));
      await stack.ledgerMatchesBill();
    });
  });

  describe('keep-alives that are rarer than the limit', () => {
    const { callSlowModel } = useProxied({ SLUICE_KEEPALIVE_SECONDS: '15', SLUICE_KEEPALIVE_PLAIN: 'true' });

    test('let nginx cut every call', async () => {
      const requests = [...STREAMS, PLAIN_AS_OPENROUTER, PLAIN];
      expect(await callSlowModel(requests)).toMatchObject(
        requests.map(() => ({ status: 504, text: expect.stringContaining('nginx') })),
      );
    });
  });
});
