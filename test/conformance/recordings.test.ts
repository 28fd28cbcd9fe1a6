import { afterAll, expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { CannedUpstream } from '../support/servers/canned-upstream.js';
import { eventsOf, nanos } from '../support/client.js';
import { conformancePath, describeBothModes } from '../support/needs.js';
import { useStack } from '../support/use-stack.js';

const isAvailable = !!process.env.SLUICE_CONFORMANCE_DIR;
const read = (name) => readFileSync(conformancePath(name), 'utf8');
const recordings = isAvailable
  ? read('openrouter-recorded.jsonl')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line))
  : [{ name: 'recorded exchanges' }];
const catalogue = isAvailable ? JSON.parse(read('openrouter-models.json')).data : [];
/** These have since left the catalogue, so their recordings are replayed on a successor. */
const SUCCESSORS = {
  'google/gemini-2.0-flash-exp:free': 'google/gemini-2.5-flash',
  'minimax/minimax-m2:free': 'minimax/minimax-m2',
  'anthropic/claude-3.7-sonnet:thinking': 'anthropic/claude-sonnet-4.5',
  'mistralai/mistral-small': 'mistralai/mistral-nemo',
  'x-ai/grok-4': 'x-ai/grok-4.5',
};
for (const { request } of recordings.filter((recording) => recording.request)) {
  request.model = SUCCESSORS[request.model] ?? request.model;
  request.models &&= request.models.map((id) => SUCCESSORS[id] ?? id);
}

function expectedNanos({ usage, model }, request) {
  if (!usage) return 0;
  if (usage.cost != null) return 1e9 * (usage.cost + (usage.is_byok ? usage.cost_details.upstream_inference_cost : 0));
  const asked = [request.model, ...(request.models ?? [])];
  // Where the answer names none of the models asked for, the dearest of them is charged. That is the last.
  const { pricing } = catalogue.find(({ id }) => id === (asked.includes(model) ? model : asked.at(-1)));
  const cached = usage.prompt_tokens_details?.cached_tokens ?? 0;
  const input = (usage.prompt_tokens - cached) * pricing.prompt + cached * (pricing.input_cache_read ?? pricing.prompt);
  return 1e9 * (input + usage.completion_tokens * pricing.completion);
}

describeBothModes(
  'Recorded OpenRouter traffic',
  (mode) => {
    const upstream = new CannedUpstream(catalogue);
    const stack = useStack(mode, async () => ({
      upstreamUrl: await upstream.start(),
      env: { SLUICE_MAX_ATTEMPTS: '1' },
      config: "pricing: { model_fees_usd: { '@preset/comedian': '0.01' } }",
    }));
    afterAll(() => upstream.stop());

    test.each(recordings)('$name', async (recording) => {
      const { path, request, status, contentType, body } = recording;
      upstream.answer = recording;
      const caller = await stack.caller({ limitUsd: '1000' });
      // A 429 reaches its caller only when the wait would pass the call's deadline.
      if (status === 429) upstream.answer = { ...recording, headers: { 'retry-after': '3600' } };
      const answer = await caller.send('POST', path.slice('/v1'.length), request);
      const model = request.model.replace('claude-sonnet-4-5', 'claude-sonnet-4.5');
      expect(upstream.received.at(-1)).toMatchObject({ ...request, model });

      const parts = contentType.includes('event-stream')
        ? eventsOf(body).filter((event) => event !== '[DONE]')
        : [body];
      const parsed = parts.map((part) => JSON.parse(part));
      const failedAt = parsed.findIndex(({ error }) => error);
      if (status !== 200) {
        expect([answer.status, answer.body.error.message]).toEqual([
          status,
          expect.stringContaining(parsed[0].error.metadata.raw),
        ]);
      } else if (!request.stream) {
        expect(answer.text).toBe(body);
      } else if (failedAt === -1) {
        expect(eventsOf(answer.text)).toEqual([...parts, '[DONE]']);
      } else {
        const events = eventsOf(answer.text);
        expect(JSON.parse(events.pop()).error.message).toContain(parsed[failedAt].error.message);
        expect(events).toEqual(parts.slice(0, failedAt));
      }

      const job = await caller.finished(answer.headers.get('x-sluice-job-id'));
      expect(job.status === 'succeeded').toBe(failedAt === -1);
      expect(
        Math.abs(
          nanos(job.cost_usd) -
            expectedNanos(parsed.map((part) => part.response ?? part).findLast(({ usage }) => usage) ?? {}, request),
        ),
      ).toBeLessThanOrEqual(1);
      expect(job.attempts.filter(({ overrun, unconfirmed }) => overrun || unconfirmed)).toEqual([]);
      expect((await caller.get('/budget')).data).toMatchObject([{ spent_usd: job.cost_usd, held_usd: '0.00' }]);
    });
  },
  ['conformance'],
);
