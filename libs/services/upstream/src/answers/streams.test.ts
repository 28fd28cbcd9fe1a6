import { expect, test } from '@jest/globals';
import { ADAPTERS } from '@sluice/endpoints';
import fc from 'fast-check';
import { readAnswer } from './answers.js';
import { readStream } from './streams.js';

const chunk = (content, rest = {}) =>
  JSON.stringify({ id: 'gen-1', choices: [{ index: 0, delta: { content } }], ...rest });
const CHUNKS = [chunk('Grü'), chunk('ße 🌍'), chunk('', { usage: { prompt_tokens: 1, cost: 0.002 } })];

async function read(pieces, endpoint = '/v1/chat/completions', hasQuirks = false) {
  const adapter = ADAPTERS[endpoint];
  const facts = {};
  const relayed = [];
  const outcome = await readStream(ReadableStream.from(pieces), {
    adapter,
    format: adapter.writing.stream,
    facts,
    hasQuirks,
    onChunks: (chunks) => relayed.push(...chunks),
  });
  return { outcome, facts, relayed };
}

test('a stream reads the same however its bytes are cut and its lines end', async () => {
  await fc.assert(
    fc.asyncProperty(fc.constantFrom('\n', '\r\n'), fc.array(fc.nat(400)), async (lineEnd, cuts) => {
      const lines = [': OPENROUTER PROCESSING', ...[...CHUNKS, '[DONE]'].map((data) => `data: ${data}`)];
      const bytes = Buffer.from(lines.join(lineEnd + lineEnd));
      const starts = [0, ...cuts.sort((a, b) => a - b)];
      const { outcome, facts, relayed } = await read(
        starts.map((start, index) => bytes.subarray(start, starts[index + 1])),
      );
      expect(relayed).toEqual(CHUNKS);
      expect(JSON.parse(outcome.result).choices[0].message.content).toBe('Grüße 🌍');
      expect(facts).toMatchObject({ generationId: 'gen-1', usage: { costNanos: 2_000_000n } });
    }),
    { seed: 4 },
  );
});

const NAMES = [
  'type',
  'choices',
  'delta',
  'content',
  'tool_calls',
  'index',
  'error',
  'usage',
  'cost',
  'response',
  'output',
  'message',
  'content_block',
  'text',
  'partial_json',
  'input_tokens',
  'cache_read_input_tokens',
  'metadata',
  'headers',
  'code',
  'finish_reason',
  'toString',
  '__proto__',
];
const TYPES = [
  'message_start',
  'content_block_start',
  'content_block_delta',
  'message_delta',
  'message_stop',
  'response.completed',
  'error',
  'message',
  'text',
];
const { nonsense } = fc.letrec((tie) => ({
  nonsense: fc.dictionary(fc.constantFrom(...NAMES), tie('value'), { maxKeys: 5 }),
  value: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom<unknown>(null, 0, -1, 1e300, '', '\0', true, ...TYPES),
    tie('nonsense'),
    fc.array(tie('value'), { maxLength: 2 }),
  ),
}));

test.each(['/v1/chat/completions', '/v1/responses', '/v1/messages'])(
  'whatever %s sends gives one outcome, however it is cut',
  async (endpoint) => {
    const event = fc
      .tuple(nonsense, fc.constantFrom(...TYPES))
      .map(([rest, type]) => JSON.stringify({ ...(rest as object), type }));
    await fc.assert(
      fc.asyncProperty(fc.array(event, { maxLength: 6 }), fc.integer({ min: 1, max: 50 }), async (events, size) => {
        const bytes = Buffer.from([...events, '[DONE]'].map((data) => `data: ${data}\n\n`).join(''));
        const whole = await read([bytes], endpoint);
        expect(
          await read(
            Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
              bytes.subarray(at * size, (at + 1) * size),
            ),
            endpoint,
          ),
        ).toEqual(whole);
        const { writing } = ADAPTERS[endpoint];
        const mended = await read([bytes], endpoint, true);
        for (const text of [
          whole.outcome.result,
          mended.outcome.result,
          ...events.map((one) => writing.mendAnswer?.(one)),
          ...events.map((one) => readAnswer(ADAPTERS[endpoint], one, {}).result),
        ].filter(Boolean)) {
          writing.textsOf(JSON.parse(text));
          expect(writing.stream.replay(JSON.parse(text)).length).toBeGreaterThan(0);
        }
      }),
      { seed: 6, numRuns: 400 },
    );
  },
);

test('a stream that stops at any byte before its [DONE] is a failure', async () => {
  const bytes = Buffer.from([...CHUNKS, '[DONE]'].map((data) => `data: ${data}`).join('\n\n'));
  for (let length = 0; length < bytes.length; length++) {
    expect((await read([bytes.subarray(0, length)])).outcome).toMatchObject({
      billing: 'unknown',
      failure: { retry: 'counted' },
    });
  }
});
