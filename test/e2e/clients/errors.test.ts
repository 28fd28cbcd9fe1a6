import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { batchFile, chat } from '../../support/client.js';
import { eventually } from '../../support/eventually.js';
import { OWN_MODEL, OwnServer } from '../../support/servers/own-server.js';
import { useStack } from '../../support/use-stack.js';

describe("An upstream's errors", () => {
  const own = new OwnServer();
  const stack = useStack('embedded', async () => ({ config: (await own.start()).config() }));
  let caller;
  beforeAll(async () => (caller = await stack.caller()));
  afterAll(() => own.stop());

  const ownChat = chat('Hello', { model: OWN_MODEL });
  const overflow = {
    message: 'Too long.',
    type: 'invalid_request_error',
    param: 'messages',
    code: 'context_length_exceeded',
  };

  test('keep their code, type and param in a call, a job and a batch line', async () => {
    own.refuse(400, { error: overflow }, 3);
    const answer = await caller.complete(ownChat);
    expect([answer.status, answer.body]).toEqual([400, { error: overflow }]);
    expect((await caller.run(ownChat)).error).toEqual({ ...overflow, status: 400, sluice_code: 'upstream_rejected' });
    const batch = await caller.batchEnded(await caller.startBatch(batchFile(1, () => ownChat)));
    expect((await caller.linesOf(batch.error_file_id))[0].response.body).toEqual({ error: overflow });
  });

  test.each([
    ['its type of error', { error_type: 'context_length_exceeded', provider_name: 'OpenAI' }],
    ["the provider's code", { raw: JSON.stringify({ error: overflow }) }],
    ["the provider's words", { raw: '{"error":{"message":"prompt is too long: 210000 tokens > 200000 maximum"}}' }],
  ])('name an overflow that OpenRouter shows only by %s', async (_name, metadata) => {
    stack.simulator.faults.add({ kind: 'status', status: 400, message: 'Provider returned error', metadata });
    expect((await caller.complete()).body.error).toMatchObject({ code: 'context_length_exceeded', metadata });
  });

  test("keep Sluice's code where the upstream names none, or Sluice has retried", async () => {
    own.refuse(422, { detail: [{ msg: 'Extra inputs are not permitted' }] });
    expect((await caller.complete(ownChat)).body.error).toMatchObject({
      code: 'upstream_rejected',
      message: expect.stringContaining('Extra inputs are not permitted'),
    });
    own.refuse(500, { error: { message: 'Broken', code: 'server_error' } }, 5);
    expect((await caller.complete(ownChat)).body.error.code).toBe('upstream_error');
  });

  test('lose their metadata when the job is erased', async () => {
    const user = await stack.caller();
    const metadata = { flagged_input: 'my "secret" \\ words', reasons: ['violence'] };
    stack.simulator.faults.add({ kind: 'status', status: 403, message: 'Flagged', metadata });
    const job = await user.run();
    expect(job.error.metadata).toEqual(metadata);
    await stack.admin.post(`/users/${user.user}/erasure`);
    await eventually(async () => expect((await user.job(job.id)).result_erased).toBe(true));
    const erased = await user.job(job.id);
    expect(JSON.stringify(erased)).not.toContain('secret');
    expect([erased.error.status, erased.attempts[0].error.code]).toEqual([403, 'upstream_rejected']);
  });

  test.each([
    [501, 'This server does not support embeddings.'],
    [500, 'input is too large to process. increase the physical batch size'],
  ])('are not retried if they would only come again: %d %s', async (status, message) => {
    own.refuse(status, { error: { code: status, message } });
    expect(await caller.run(ownChat)).toMatchObject({ status: 'failed', error: { status, message }, attempts: [{}] });
  });

  test('do not use up the attempts of a lone job while its server loads', async () => {
    own.refuse(503, { error: { code: 503, message: 'Loading model', type: 'unavailable_error' } }, 6);
    const job = await caller.finished(await caller.submit(ownChat));
    expect([job.status, job.attempts.length]).toEqual(['succeeded', 7]);
  });

  describe('and a repeated Idempotency-Key', () => {
    const withKey = (key) => ({ headers: { 'idempotency-key': key, 'x-sluice-timeout-seconds': '20' } });

    test('runs a call that a budget had refused, once', async () => {
      const poor = await stack.caller({ limitUsd: '0' });
      expect((await poor.complete(chat(), withKey('a'))).status).toBe(402);
      await stack.admin.put(`/budgets/department/${poor.department}/month`, { limit_usd: '1' });
      const calls = stack.watchCalls();
      const answers = await Promise.all([1, 2, 3].map(() => poor.complete(chat(), withKey('a'))));
      expect(answers.map(({ status }) => status)).toEqual([200, 200, 200]);
      expect(calls).toHaveLength(1);
    });

    test('runs a call that the upstream had refused', async () => {
      own.refuse(429, { error: { message: 'Slow down' } }, 1, { 'retry-after': '25' });
      expect((await caller.complete(ownChat, withKey('b'))).status).toBe(429);
      expect((await caller.complete(ownChat, withKey('b'))).status).toBe(200);
    });

    test('does not run a call again that failed at a cost', async () => {
      stack.simulator.faults.add({ kind: 'cut' });
      const body = chat('Hello', { stream: true });
      const first = await caller.complete(body, withKey('d'));
      const again = await caller.complete(body, withKey('d'));
      expect([again.status, again.headers.get('x-sluice-job-id')]).toEqual([502, first.headers.get('x-sluice-job-id')]);
    });
  });
});
