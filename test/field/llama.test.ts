import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { parse } from 'yaml';
import { batchFile, type Caller, chat, Client, eventsOf } from '../support/client.js';
import { eventually } from '../support/eventually.js';
import { describeBothModes } from '../support/needs.js';
import { useStack } from '../support/use-stack.js';
import { LlamaServer } from './support/llama-server.js';
import { documented } from '../support/manual.js';

const model = 'local/llama';
const MAX_ATTEMPTS = 2;
const localChat = (rest = {}) => chat('Hello', { model, max_tokens: 8, ...rest });

describeBothModes(
  'With llama.cpp as the only upstream',
  (mode) => {
    let llama: LlamaServer, config: string, caller: Caller;
    const stack = useStack(mode, async () => {
      await (llama = new LlamaServer()).start();
      config = documented('A local model server', 'yaml', llama.origin);
      const env = {
        OPENROUTER_BASE_URL: undefined,
        OPENROUTER_API_KEY: undefined,
        SLUICE_MAX_ATTEMPTS: String(MAX_ATTEMPTS),
      };
      // Naming an upstream keeps the stack from starting a simulator.
      return { config, env, upstreamUrl: llama.origin };
    });
    beforeAll(async () => (caller = await stack.caller({ limitUsd: '1' })));
    afterAll(() => llama?.stop());

    /** The server's counters leave out embeddings, whose tokens it states only in its answers. */
    let embeddedTokens = 0;

    async function expectLedgerToEqualItsTokens() {
      const prices = parse(config).upstreams.local.models.llama;
      await eventually(async () => {
        const { prompt, completion } = await llama.tokens();
        const ledgerNanos = Math.round(
          1000 * ((prompt + embeddedTokens) * prices.prompt + completion * prices.completion),
        );
        expect(await stack.books()).toEqual({ ledgerNanos, holds: 0 });
      });
    }

    test('a lone job waits while the model loads, and then runs', async () => {
      const id = await caller.submit(localChat());
      await eventually(async () => {
        const { attempts } = await caller.job(id);
        expect(attempts.filter(({ error }) => error).length).toBeGreaterThan(MAX_ATTEMPTS);
      }, 45_000).finally(() => llama.finishLoading());
      expect(await caller.finished(id)).toMatchObject({
        status: 'succeeded',
        result: { usage: { completion_tokens: 8 } },
      });
      await expectLedgerToEqualItsTokens();
    });

    test('only its model is on offer, and no simulator answers for another', async () => {
      expect((await caller.get('/models')).data.map(({ id }) => id)).toEqual([model]);
      expect((await caller.complete(chat())).status).toBe(404);
    });

    test('a chat is answered, with a cap or with none', async () => {
      const capped = await caller.openai.chat.completions.create(localChat());
      const uncapped = await caller.openai.chat.completions.create(localChat({ max_tokens: undefined }));
      // This model never stops by itself.
      expect([capped.usage.completion_tokens, uncapped.usage.completion_tokens]).toEqual([8, 512]);
      await expectLedgerToEqualItsTokens();
    });

    test.each([
      ['only if', undefined, 0],
      ['if', { include_usage: true }, 1],
    ])('a stream has a usage chunk %s its caller asks', async (_name, options, usageChunks) => {
      const body = localChat({ stream: true, stream_options: options });
      const events = eventsOf((await caller.complete(body)).text);
      expect(events.pop()).toBe('[DONE]');
      const chunks = events.map((event) => JSON.parse(event));
      expect(chunks.filter(({ usage, choices }) => usage || choices.length === 0)).toHaveLength(usageChunks);
      expect(chunks.map(({ choices }) => choices[0]?.delta.content ?? '').join('')).not.toBe('');
      await expectLedgerToEqualItsTokens();
    });

    test('embeddings are those that it gives directly', async () => {
      const input = ['One text', 'And another'];
      const directly = await new Client(() => llama.origin, 'none', '/v1').post('/embeddings', { input });
      const { data } = await caller.openai.embeddings.create({ model, input });
      expect(data.map(({ embedding }) => [...embedding])).toEqual(
        directly.data.map(({ embedding }) => embedding.map((value) => expect.closeTo(value, 5))),
      );
      embeddedTokens += directly.usage.prompt_tokens;
      await expectLedgerToEqualItsTokens();
    });

    test('a batch is finished', async () => {
      const batch = await caller.batchEnded(await caller.startBatch(batchFile(12, () => localChat())));
      expect(batch).toMatchObject({ request_counts: { completed: 12, failed: 0 }, usage: { output_tokens: 96 } });
      await expectLedgerToEqualItsTokens();
    });

    test('its 501 for an endpoint that it lacks fails at once, and costs nothing', async () => {
      const answer = await caller.send('POST', '/rerank', { model, query: 'a', documents: ['a', 'b'] });
      expect(answer.body.error.message).toContain('does not support reranking');
      expect(await caller.jobOf(answer)).toMatchObject({ status: 'failed', attempts: [{ number: 1 }] });
      await expectLedgerToEqualItsTokens();
    });
  },
  ['llama', 'isolation', 'conformance'],
);
