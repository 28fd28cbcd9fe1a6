import { afterAll, beforeAll, expect, test } from '@jest/globals';
import type { Simulator } from '@sluice/simulator';
import { describeNeeding } from '../support/needs.js';
import { PLAIN_REQUESTS } from '../support/inputs/plain-requests.js';
import { startRealSimulator } from '../support/real-catalogue.js';
import { importLibrary } from './support/libraries.js';

const chatRequest = PLAIN_REQUESTS['/chat/completions'];
const responsesRequest = PLAIN_REQUESTS['/responses'];

describeNeeding(['openrouterSdk', 'isolation', 'conformance'], "OpenRouter's SDK reads the simulator", () => {
  let simulator: Simulator, sdk;
  const all = async (stream) => Array.fromAsync(await stream);
  beforeAll(async () => {
    simulator = await startRealSimulator();
    const { OpenRouter } = await importLibrary('@openrouter/sdk');
    sdk = new OpenRouter({ serverURL: simulator.baseUrl, apiKey: 'key', retryConfig: { strategy: 'none' } });
  });
  afterAll(() => simulator.stop());

  test('answers, plain and streamed', async () => {
    expect((await sdk.chat.send({ chatRequest })).usage.cost).toBeGreaterThan(0);
    const chunks = await all(sdk.chat.send({ chatRequest: { ...chatRequest, stream: true } }));
    expect(chunks.at(-1).usage.cost).toBeGreaterThan(0);
    expect((await sdk.responses.send({ responsesRequest })).output[0].content[0].text).toContain('Hello');
    const events = await all(sdk.responses.send({ responsesRequest: { ...responsesRequest, stream: true } }));
    // The SDK marks an event that fits none of its types, and goes on.
    expect(events.filter(({ isUnknown }) => isUnknown)).toEqual([]);
    expect(events.at(-1).type).toBe('response.completed');
    expect((await sdk.embeddings.generate({ requestBody: PLAIN_REQUESTS['/embeddings'] })).data).toHaveLength(1);
    expect((await sdk.rerank.rerank({ requestBody: PLAIN_REQUESTS['/rerank'] })).results).toHaveLength(2);
  });

  test('look-ups', async () => {
    expect((await all(sdk.models.list())).flatMap(({ result }) => result.data).length).toBeGreaterThan(400);
    expect((await sdk.endpoints.list({ author: 'openai', slug: 'gpt-oss-120b' })).data.endpoints).toHaveLength(20);
    expect((await sdk.apiKeys.getCurrentKeyMetadata()).data.limit).toBeNull();
  });

  test('errors', async () => {
    await expect(sdk.chat.send({ chatRequest: { ...chatRequest, model: 'no/such' } })).rejects.toMatchObject({
      name: 'BadRequestResponseError',
    });
  });
});
