// Inputs that multiply by what they mean, which no schema shows. Each is given to every endpoint that has its field.
import { batchLine, chat, MODEL } from '../../support/client.js';
import { times } from '../../support/eventually.js';
import { wav } from '../../support/inputs/media.js';
import { rawWorkbook, row, sharedCell, textCell } from '../../support/inputs/raw-workbooks.js';
import { say } from '../../support/runs.js';
import { filled, repeated } from './shapes.js';

/** What the sender has stored before. */
export interface Stored {
  /** A response of 8 MB. */
  responseId: string;
  /** An item of 1 MB. */
  itemId: string;
  reviewer: string;
}

const ENDLESS = 'range(100000).all(a, range(100000).all(b, a + b >= 0))';
const doubled = (unit: string, count: number) =>
  `cel.bind(s, '${unit}', ${'cel.bind(s, s + s, '.repeat(count)}s${')'.repeat(count + 1)}`;
const steps = (count: number, stepAt: (at: number) => object) => ({
  steps: Object.fromEntries(times(count, (at) => [`s${at}`, stepAt(at)])),
});
const each = (items: number, step: object) => ({
  steps: { s: { for_each: `range(${items})`, max_items: items, ...step } },
});
const before = (at: number) => times(at, (other) => `s${other}`);

function doublingSchema(levels: number) {
  const level = (at: number) => ({ anyOf: times(2, () => ({ $ref: `#/$defs/d${at + 1}` })) });
  return {
    $ref: '#/$defs/d0',
    $defs: Object.fromEntries(times(levels + 1, (at) => [`d${at}`, at < levels ? level(at) : false])),
  };
}

export function definitions({ responseId, reviewer }: Stored, bytes: number) {
  const http = (body: unknown) => ({ service: 'receiver', body });
  const continuing = { model: MODEL, previous_response_id: responseId, input: '{{item}}', max_output_tokens: 20 };
  return {
    'a type that doubles': steps(1, () => ({ value: `[1]${'.map(x, {x: x})'.repeat(22)}` })),
    'items that each use their second': each(100_000, { value: ENDLESS, on_error: 'skip' }),
    'bytes outside the heap': steps(1, () => ({
      value: `[bytes(${doubled('0123456789', 20)})].map(b, range(40).map(i, b + b).size())`,
    })),
    '100 calls with holes': steps(100, () => say('{{input}}')),
    'steps that each wait for all before': steps(100, (at) => ({ value: 1, after: before(at) })),
    'many holes': steps(1, () => say(repeated('{{1}}', bytes))),
    '100,000 values': each(100_000, { value: 'item' }),
    '100,000 waits': each(100_000, { wait: { message: '{{range(5000)}}' } }),
    'rounds of large values': each(1000, { value: 'range(100000)', repeat: { until: false, max: 100 } }),
    'the largest values': steps(20, () => ({ value: doubled('0123456789abcde', 20) })),
    'an expression that names them all': steps(21, (at) => ({
      value: at < 20 ? doubled('0123456', 20) : `[${before(at).map((name) => `size(steps.${name})`)}]`,
    })),
    'the largest requests': each(1000, say(`{{${doubled('0123456789abcd ', 20)}}}`)),
    'large requests to redact': each(1000, { call: chat(`{{${doubled('://a:', 20)}}}`, { model: 'guarded' }) }),
    'items that fill in a template': each(100_000, { call: { template: 'long', variables: { a: '{{item}}' } } }),
    'items that continue a large response': each(500, { endpoint: '/v1/responses', call: continuing }),
    'a list that is named many times': steps(1, () => ({ value: filled(bytes, () => ({ $expr: 'range(100000)' })) })),
    'lists to flatten and sort': each(1000, {
      value: 'cel.bind(a, range(100000), flatten(range(80).map(n, a))).sortBy(n, -n).sum()',
      on_error: 'skip',
    }),
    '100,000 conditions': each(100_000, { if: 'size(range(item)) < 0', value: 1 }),
    '100,000 reviews, each with a form': each(100_000, {
      wait: { reviewers: times(20, () => reviewer), schema: { enum: { $expr: 'range(20000)' } } },
    }),
    'the largest requests to a service': each(1000, { http: http(`{{${doubled('0123456789abcd ', 16)}}}`) }),
    'requests that are too large for it': each(1000, {
      http: http(`{{${doubled('0123456789abcd ', 20)}}}`),
      on_error: 'skip',
    }),
    '100,000 requests to a service': each(100_000, { http: http({ $expr: 'item' }) }),
    'the longest searches': each(100_000, {
      search: { collection: 'own', query: `{{${doubled('0123456789abcd ', 11)}}}` },
    }),
    'agents with the largest requests': each(1000, { agent: say(`{{${doubled('0123456789abcd ', 19)}}}`) }),
    'agents with many large tools': each(10_000, {
      agent: {
        ...say('{{item}}'),
        tools: Object.fromEntries(
          times(64, (at) => [`t${at}`, { parameters: { enum: { $expr: 'range(10000)' } }, value: 1 }]),
        ),
      },
    }),
    'a schema that doubles': { input_schema: doublingSchema(40), ...steps(1, () => ({ value: 1 })) },
  };
}

/** Each with the endpoint that it is for. */
export function requests({ responseId, itemId }: Stored, bytes: number): Record<string, [string, object]> {
  const responses = (rest: object): [string, object] => [
    '/v1/responses',
    { model: MODEL, max_output_tokens: 20, ...rest },
  ];
  const chats = (rest: object): [string, object] => ['/v1/chat/completions', chat('Hello', rest)];
  const audio = (data: Buffer): [string, object] => [
    '/v1/audio/transcriptions',
    { model: 'openai/whisper-1', input_audio: { data: data.toString('base64'), format: 'mp3' } },
  ];
  return {
    'a large history': responses({ previous_response_id: responseId, input: 'Go on' }),
    'many references': responses({ input: filled(bytes, () => ({ id: itemId })) }),
    'a few references': responses({ input: times(4, () => ({ id: itemId })) }),
    'a variable that is used often': [
      '/v1/chat/completions',
      { template: 'echoes', variables: { a: repeated('\u0001', bytes) } },
    ],
    'a variable that just fits': [
      '/v1/chat/completions',
      { template: 'echoes', variables: { a: repeated('://a:', 4000) } },
    ],
    'many server tools': chats({
      model: 'busy',
      max_tokens: undefined,
      tools: filled(bytes, () => ({ type: 'openrouter:web_search' })),
    }),
    'many advisors': chats({
      model: 'busy',
      tools: filled(bytes, () => ({ type: 'openrouter:advisor', model: MODEL })),
    }),
    'many messages on a route with every step': chats({
      model: 'busy',
      messages: filled(bytes, () => ({ role: 'system', content: 'a' })),
    }),
    'a schema that doubles': chats({
      model: 'busy',
      response_format: { type: 'json_schema', json_schema: { name: 'a', schema: doublingSchema(40) } },
    }),
    'audio that claims hours': audio(wav(1, { statedSeconds: 200_000 })),
    'a tag that claims 256 MB': audio(Buffer.from('ID3\x04\0\0\x7f\x7f\x7f\x7f'.padEnd(40_000), 'latin1')),
  };
}

/** Each with the endpoint that it is for. */
export function batchFiles(stored: Stored, bytes: number): Record<string, [string, string]> {
  const linesOf = (url: string, body: object) =>
    filled(bytes, (at) => JSON.stringify({ custom_id: `${at}`, url, body })).join('\n');
  const ofRequests = Object.entries(requests(stored, bytes / 2)).map(([name, [url, body]]) => [
    name,
    [url, linesOf(url, body) || batchLine(0)],
  ]);
  return {
    ...Object.fromEntries(ofRequests),
    'blank lines': ['/v1/chat/completions', '\n'.repeat(bytes)],
    'broken lines': ['/v1/chat/completions', '{\n'.repeat(bytes / 2)],
    'lines that fill in a template': [
      '/v1/chat/completions',
      linesOf(undefined, { template: 'long', variables: { a: 1 } }),
    ],
  };
}

/** Each has a column `a`. */
export async function sheets(bytes: number) {
  const header = row(textCell('a'));
  const wideHeader = row(textCell('a') + textCell('z', 'WQJ1'));
  const long = { texts: ['t'.repeat(30_000)] };
  return {
    '16,000 columns over short rows': await rawWorkbook(wideHeader + row(textCell('x')).repeat(6000)),
    'titles that share a text': await rawWorkbook(row(textCell('a') + sharedCell().repeat(15_999)), long),
    'cells that share a text': await rawWorkbook(wideHeader + row(sharedCell().repeat(16_000)).repeat(5), long),
    'rows that share a text': await rawWorkbook(header + row(sharedCell()).repeat(10_000), long),
    'a last row far down': await rawWorkbook(`${header}<row r="1048576">${textCell('x')}</row>`),
    'many rows': await rawWorkbook(header + row('<c><v>1</v></c>').repeat(200_000)),
    'many sheets': await rawWorkbook(header + row(textCell('x')), { sheets: 5000 }),
    'many merges': await rawWorkbook(wideHeader + row(textCell('x')), {
      after: '<mergeCell ref="A2:A999999"/>'.repeat(200_000),
    }),
    'one long cell': await rawWorkbook(header + row(textCell('x'.repeat(3e6))).repeat(5)),
    'a wide CSV file': Buffer.from(`a${','.repeat(15_000)}z\n${'x\n'.repeat((bytes - 16_000) / 2)}`),
    quotes: Buffer.from(`a\n${'"'.repeat(bytes)}`),
  };
}

export function collectionBodies(bytes: number) {
  const members = Object.fromEntries(times(32, (at) => [at, at]));
  const entries = (entryAt: (at: number) => object) => ({ entries: filled(bytes, entryAt).slice(0, 200) });
  return {
    'short texts with long vectors': entries((at) => ({ id: `s${at}`, text: `s${at}` })),
    'those texts under other ids': entries((at) => ({ id: `o${at}`, text: `s${at}`, metadata: members })),
    'the most of the longest entries': { query: 'a', limit: 100 },
    'a filter of many members': { query: 'a', filter: members },
  };
}

export const PROMPTS = { 'one cell': '{{a}}', 'one cell many times': '{{a}}'.repeat(130) };
