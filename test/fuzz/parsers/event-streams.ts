import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { ADAPTERS } from '@sluice/endpoints';
import { readStream } from '@sluice/upstream';
import fc from 'fast-check';
import { damaged, inPieces } from './damage.js';

const CALL = { id: 'call_1', name: 'look', arguments: '{"a":1}' };
const ANSWERS = {
  '/v1/chat/completions': {
    id: 'gen-1',
    choices: [
      {
        index: 0,
        finish_reason: 'stop',
        message: { content: 'Grüße', tool_calls: [{ id: 'call_1', function: CALL }] },
      },
    ],
    usage: { prompt_tokens: 1, completion_tokens: 2, cost: 0.001 },
  },
  '/v1/messages': {
    id: 'gen-1',
    type: 'message',
    stop_reason: 'end_turn',
    content: [
      { type: 'thinking', thinking: 'Hm', signature: 's' },
      { type: 'text', text: 'Grüße' },
      { type: 'tool_use', id: 'a', name: 'look', input: { a: 1 } },
    ],
    usage: { input_tokens: 1, output_tokens: 2, cost: 0.001 },
  },
  '/v1/responses': {
    id: 'gen-1',
    object: 'response',
    status: 'completed',
    output: [
      { type: 'message', id: 'm', content: [{ type: 'output_text', text: 'Grüße' }] },
      { type: 'function_call', ...CALL },
    ],
    usage: { input_tokens: 1, output_tokens: 2, cost: 0.001 },
  },
};
const ODD_VALUES = [
  null,
  true,
  -1,
  0.5,
  1e6,
  2 ** 31,
  4e9,
  1e300,
  '',
  '\0',
  'length',
  '__proto__',
  [],
  [null],
  [[]],
  {},
  { toString: 1 },
  JSON.parse('{"__proto__":{"polluted":1}}'),
];
const EVENT_WORDS = [
  'data: ',
  '\n\n',
  '\r\n',
  'event: error\n',
  ': wait\n',
  'data: [DONE]\n\n',
  'data: {}\n\n',
  'data: {"error":{}}\n\n',
  '[',
  '{"a":',
];

/** Replaces the value at one place in the events, counted through all their members. */
function withOdd(events: object[], [place, odd]: [number, unknown]) {
  const places: [object, string][] = [];
  const visit = (value: unknown) => {
    if (typeof value !== 'object' || value === null) return;
    for (const [name, inner] of Object.entries(value)) {
      places.push([value, name]);
      visit(inner);
    }
  };
  const copy = JSON.parse(JSON.stringify(events));
  visit(copy);
  const [holder, name] = places[place % places.length];
  Object.defineProperty(holder, name, { value: odd, enumerable: true });
  return copy;
}

const stream = fc.constantFrom(...Object.keys(ANSWERS)).chain((endpoint) => {
  const good = ADAPTERS[endpoint].writing.stream.replay(ANSWERS[endpoint]);
  const text = fc
    .tuple(
      fc.array(fc.tuple(fc.nat(), fc.constantFrom<unknown>(...ODD_VALUES)), { maxLength: 3 }),
      fc.array(fc.nat(), { maxLength: 2 }),
    )
    .map(([odds, repeats]) => {
      const events = odds.reduce(withOdd, [...repeats.map((at) => good[at % good.length]), ...good]);
      return `${events.map((event) => `data: ${JSON.stringify(event)}\n\n`).join('')}data: [DONE]\n\n`;
    });
  return fc.tuple(fc.constant(endpoint), fc.oneof(text, damaged(text, EVENT_WORDS, 2)));
});

/** Whatever an upstream sends ends in an answer or a failure, and can be written to a caller and replayed. */
export const eventStreams = fc.asyncProperty(
  stream,
  fc.constantFrom(50, 2 ** 16),
  async ([endpoint, text], pieceBytes) => {
    const adapter = ADAPTERS[endpoint];
    const format = adapter.writing.stream;
    const origin = { jobId: 'job_1', model: 'm', dialect: 'openai', isStored: true };
    const writer = format.writer(origin);
    const { result, failure } = await readStream(Readable.from(inPieces(Buffer.from(text), pieceBytes)), {
      adapter,
      format,
      facts: {},
      onChunks: (chunks) => assert.equal(typeof writer.events(chunks), 'string'),
    });
    assert.equal(({} as { polluted?: unknown }).polluted, undefined);
    if (failure) {
      assert.ok(failure.fault.message.length > 0 && writer.failure(failure.fault, failure.lastEvents).length > 0);
      return;
    }
    assert.ok(result.length < 1000 + 10 * text.length, `An answer of ${result.length} characters`);
    adapter.writing.textsOf(JSON.parse(result));
    format.writer(origin).events(format.replay(JSON.parse(result)).map((event) => JSON.stringify(event)));
  },
);
