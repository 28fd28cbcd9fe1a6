import { afterAll, afterEach, beforeAll, expect, test } from '@jest/globals';
import type { Fault, Simulator } from '@sluice/simulator';
import { ApiDescription } from '../support/inputs/api-description.js';
import { Client, eventsOf } from '../support/client.js';
import { PLAIN_REQUESTS } from '../support/inputs/plain-requests.js';
import { describeNeeding } from '../support/needs.js';
import { startRealSimulator } from '../support/real-catalogue.js';

const schema = { type: 'object', properties: { city: { type: 'string' } } };
const TOOLS = {
  '/chat/completions': [{ type: 'function', function: { name: 'weather', parameters: schema } }],
  '/responses': [{ type: 'function', name: 'weather', parameters: schema }],
  '/messages': [{ name: 'weather', input_schema: schema }],
};
const CAPS = { '/chat/completions': 'max_tokens', '/responses': 'max_output_tokens', '/messages': 'max_tokens' };

describeNeeding(['conformance'], "The simulator's answers fit OpenRouter's API description", () => {
  let simulator: Simulator, description: ApiDescription;
  const client = new Client(() => simulator.baseUrl, 'key', '');
  beforeAll(async () => {
    simulator = await startRealSimulator();
    description = new ApiDescription('openrouter');
  });
  afterEach(() => simulator.faults.clear());
  afterAll(() => simulator.stop());

  async function faultsOf(path: string, fields: object, expectedStatus = 200) {
    const { status, body, text } = await client.send('POST', path, { ...PLAIN_REQUESTS[path], ...fields });
    expect(status).toBe(expectedStatus);
    if (body) return description.faultsOfAnswer('post', path, status, body);
    const events = eventsOf(text);
    expect(events.pop()).toBe('[DONE]');
    expect(events).not.toEqual([]);
    return events.flatMap((event) => {
      const data = JSON.parse(event);
      const faults = description.faultsOfAnswer('post', path, 200, { event: data.type, data }, 'text/event-stream');
      return faults.length > 0 ? [{ data, faults }] : [];
    });
  }

  const writing = Object.keys(TOOLS).flatMap((path) => [false, true].map((stream) => [path, stream] as const));
  test.each(writing)('%s (stream: %s): text, a tool call, and an answer that is cut off', async (path, stream) => {
    for (const fields of [{}, { tools: TOOLS[path] }, { [CAPS[path]]: 2 }])
      expect(await faultsOf(path, { ...fields, stream })).toEqual([]);
  });

  test.each(Object.keys(TOOLS))('%s: a stream that fails', async (path) => {
    for (const kind of ['error_in_200', 'error_in_choice'] as Fault['kind'][]) {
      simulator.faults.add({ kind });
      expect(await faultsOf(path, { stream: true })).toEqual([]);
    }
  });

  test.each(['/embeddings', '/rerank'])('%s', async (path) => {
    expect(await faultsOf(path, {})).toEqual([]);
  });

  test.each(Object.keys(PLAIN_REQUESTS))('%s: errors', async (path) => {
    expect(await faultsOf(path, { model: 'no/such' }, 400)).toEqual([]);
    for (const status of [401, 429, 500, 503]) {
      simulator.faults.add({ kind: 'status', status });
      expect(await faultsOf(path, {}, status)).toEqual([]);
    }
  });

  test('look-ups', async () => {
    const { id } = await client.post('/chat/completions', PLAIN_REQUESTS['/chat/completions']);
    for (const [route, url = route] of [
      ['/models', '/models?output_modalities=all'],
      ['/model/{author}/{slug}', '/model/anthropic/claude-opus-5'],
      ['/models/{author}/{slug}/endpoints', '/models/openai/gpt-oss-120b/endpoints'],
      ['/endpoints/zdr'],
      ['/generation', `/generation?id=${id}`],
      ['/key'],
    ]) {
      expect([route, description.faultsOfAnswer('get', route, 200, await client.get(url))]).toEqual([route, []]);
    }
  });

  test('the check can fail', () => {
    expect(description.faultsOfAnswer('post', '/chat/completions', 200, { choices: [] })).not.toEqual([]);
  });
});
