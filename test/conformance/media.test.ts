import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { Client, parseLines } from '../support/client.js';
import { eventually } from '../support/eventually.js';
import { bytesOf } from '../support/inputs/media.js';
import { conformancePath, describeNeeding } from '../support/needs.js';
import { useStack } from '../support/use-stack.js';

/** The recordings have no listings and no look-up, so these are made up. The image's prices are its catalogue entry's. */
const SPEECH_COST_USD = 0.0000397;
const listed = (id, makes, prompt, completion) => ({
  id,
  architecture: { output_modalities: [makes] },
  pricing: { prompt, completion },
});
const LISTINGS = {
  '/models': {
    data: [
      listed('google/gemini-3.1-flash-lite-image', 'image', '0.00000025', '0.0000015'),
      listed('hexgrad/kokoro-82m', 'speech', '0.00000062', '0'),
      listed('openai/gpt-4o-mini-transcribe', 'transcription', '0.00000125', '0.000005'),
    ],
  },
  '/images/models/google/gemini-3.1-flash-lite-image/endpoints': {
    endpoints: [
      {
        pricing: [
          { billable: 'input_text', unit: 'token', cost_usd: 0.00000025 },
          { billable: 'input_image', unit: 'token', cost_usd: 0.00000025 },
          { billable: 'output_image', unit: 'token', cost_usd: 0.00003 },
        ],
      },
    ],
  },
  '/generation': { data: { total_cost: SPEECH_COST_USD } },
};

describeNeeding(['conformance'], "OpenRouter's recorded media exchanges", () => {
  let playing;
  let received;
  const upstream = createServer(async (request, response) => {
    if (request.method === 'GET') return void response.end(JSON.stringify(LISTINGS[request.url.split('?')[0]] ?? {}));
    received = { path: request.url, body: JSON.parse(await text(request)) };
    response.writeHead(playing.status, {
      'content-type': playing.contentType,
      'x-generation-id': playing.generationId,
    });
    response.end(Buffer.from(playing.bodyBase64, 'base64'));
  });
  const stack = useStack('embedded', async () => {
    await once(upstream.listen(0, '127.0.0.1'), 'listening');
    return { upstreamUrl: `http://127.0.0.1:${(upstream.address() as { port: number }).port}` };
  });
  afterAll(() => upstream.close().closeAllConnections());

  test.each([0, 1, 2, 3, 4])('number %i keeps its bytes both ways, and is charged what it cost', async (index) => {
    playing = parseLines(readFileSync(conformancePath('openrouter-media-recorded.jsonl'), 'utf8'))[index];
    const [sent, recorded] = [playing.requestBase64, playing.bodyBase64].map((digits) => Buffer.from(digits, 'base64'));
    const caller = await stack.caller({ limitUsd: '1' });
    const headers = { 'content-type': playing.requestType };
    const answer = await new Client(() => stack.url, caller.key, '/api').fetch('POST', playing.path, sent, { headers });
    const answered = await bytesOf(answer);

    const isJson = playing.contentType.includes('json');
    expect(isJson ? JSON.parse(answered.toString()) : answered).toEqual(
      isJson ? JSON.parse(recorded.toString()) : recorded,
    );
    let asked;
    if (playing.requestType.includes('json')) asked = JSON.parse(sent.toString());
    else {
      const { file, ...fields } = Object.fromEntries(await new Response(sent, { headers }).formData());
      asked = {
        ...fields,
        input_audio: { format: 'wav', data: Buffer.from(await (file as File).arrayBuffer()).toString('base64') },
      };
    }
    expect(received).toEqual({ path: playing.path.slice('/v1'.length), body: asked });

    const costUsd = isJson ? JSON.parse(recorded.toString()).usage.cost : SPEECH_COST_USD;
    await eventually(async () => {
      const { attempts, cost_usd: charged } = await caller.jobOf(answer);
      expect([Number(charged), attempts]).toMatchObject([
        costUsd,
        [{ unconfirmed: false, overrun: false, generation_id: playing.generationId }],
      ]);
    });
  });
});
