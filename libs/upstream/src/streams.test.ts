import { expect, test } from '@jest/globals';
import { ADAPTERS } from '@sluice/endpoints';
import fc from 'fast-check';
import { readStream } from './streams.js';

const chunk = (content, rest = {}) =>
  JSON.stringify({ id: 'gen-1', choices: [{ index: 0, delta: { content } }], ...rest });
const CHUNKS = [chunk('Grü'), chunk('ße 🌍'), chunk('', { usage: { prompt_tokens: 1, cost: 0.002 } })];

async function read(pieces, endpoint = '/v1/chat/completions') {
  const adapter = ADAPTERS[endpoint];
  const facts = {};
  const relayed = [];
  const outcome = await readStream(ReadableStream.from(pieces), {
    adapter,
    format: adapter.writing.stream,
    facts,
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

test('a stream that stops at any byte before its [DONE] is a failure', async () => {
  const bytes = Buffer.from([...CHUNKS, '[DONE]'].map((data) => `data: ${data}`).join('\n\n'));
  for (let length = 0; length < bytes.length; length++) {
    expect((await read([bytes.subarray(0, length)])).outcome).toMatchObject({
      billing: 'unknown',
      failure: { retry: 'counted' },
    });
  }
});
