import { expect, test } from '@jest/globals';
import { batchFile, Caller, chat, MODEL, nanos } from '../../support/client.js';
import { eventually } from '../../support/eventually.js';
import { useStack } from '../../support/use-stack.js';

const stack = useStack('embedded');

const REUSE = { reuse: true };
const run = async (caller: Caller, file: string, rest = {}) => caller.batchEnded(await caller.startBatch(file, rest));
const estimate = async (caller: Caller, file: string, rest = {}) =>
  caller.post('/batches/estimate', {
    input_file_id: (await caller.upload(file)).id,
    endpoint: '/v1/chat/completions',
    ...rest,
  });
const answerIds = async (caller: Caller, batch) =>
  (await caller.linesOf(batch.output_file_id)).map(({ response }) => response.body.id);

test('only new, changed and failed lines run, and the estimate knows', async () => {
  const caller = await stack.caller();
  stack.simulator.faults.add(
    { kind: 'status', status: 400, match: 'Question 1.' },
    { kind: 'say', text: ' ', match: 'Question 2.' },
  );
  const first = await run(caller, batchFile(6));
  expect(first).toMatchObject({ reused: 0, request_counts: { completed: 5 } });

  const reordered = Object.fromEntries(Object.entries(chat('Question 4.')).reverse());
  const file = batchFile(8, (index) => ({ 3: chat('Question 3.', { temperature: 0 }), 4: reordered })[index]);
  const [plain, reusing] = [await estimate(caller, file), await estimate(caller, file, REUSE)];
  expect([plain.reused, reusing.reused]).toEqual([0, 3]);
  expect(nanos(reusing.worst_case_usd) / nanos(plain.worst_case_usd)).toBeCloseTo(5 / 8, 1);

  const billed = stack.simulator.bill.calls.size;
  const second = await run(caller, file, REUSE);
  expect(second).toMatchObject({
    reused: 3,
    overall: { reused: 3 },
    request_counts: { completed: 8 },
    lane_counts: { direct: 5 },
  });
  expect(second.estimate.worst_case_usd).toBe(reusing.worst_case_usd);
  expect(stack.simulator.bill.calls.size - billed).toBe(5);
  const before = await answerIds(caller, first);
  expect((await answerIds(caller, second)).flatMap((id, index) => (before.includes(id) ? index : []))).toEqual([
    0, 4, 5,
  ]);
  expect(await run(caller, file, { ...REUSE, max_cost_usd: '0' })).toMatchObject({ reused: 8, cost_usd: '0.00' });
  expect((await run(caller, file)).reused).toBe(0);
  await stack.ledgerMatchesBill();
});

test("a job's answer counts, and a call's if it was checked, unless it is off the schema", async () => {
  const caller = await stack.caller();
  const schema = { type: 'object', required: ['mood'], properties: { mood: { type: 'string' } } };
  const bodyOf = (index) =>
    chat(`Question ${index}.`, { response_format: { type: 'json_schema', json_schema: { name: 'mood', schema } } });
  await caller.run(bodyOf(0));
  await caller.complete({ ...bodyOf(1), stream: true }, { headers: { 'x-sluice-validate-output': 'true' } });
  expect((await estimate(caller, batchFile(2, bodyOf), REUSE)).reused).toBe(2);
  await caller.complete(bodyOf(2));
  stack.simulator.faults.add({ kind: 'say', text: '{}' });
  await caller.run(bodyOf(3));
  expect((await run(caller, batchFile(4, bodyOf), REUSE)).reused).toBe(2);
});

test('it never crosses users, departments or the reach of a key', async () => {
  const caller = await stack.caller();
  const { user, department } = caller;
  const file = batchFile(2);
  await run(caller, file);
  expect((await run(await stack.caller({ department }), file, REUSE)).reused).toBe(0);

  const elsewhere = (await stack.caller()).department;
  const moveTo = async (to: string) => {
    await stack.admin.put(`/users/${user}`, { department: to });
    await eventually(async () => expect((await caller.run()).department).toBe(to));
  };
  await moveTo(elsewhere);
  expect((await estimate(caller, file, REUSE)).reused).toBe(0);
  await moveTo(department);
  expect((await estimate(caller, file, REUSE)).reused).toBe(2);

  // A manager of another department made this key while the user was there, and may still know it.
  const { id, key } = await stack.admin.post('/keys', { user });
  await stack.sql("UPDATE api_keys SET issued_by = 'manager', issued_in = $2 WHERE id = $1", [id, elsewhere]);
  const narrow = new Caller(() => stack.url, { key, keyId: id, user, department });
  expect((await run(narrow, file, REUSE)).reused).toBe(0);
});

test('an erased answer is not taken, and one that goes meanwhile fails its line at no cost', async () => {
  const caller = await stack.caller();
  const first = await run(caller, batchFile(2));
  await stack.admin.post('/queues/batch/pause');
  const id = await caller.startBatch(batchFile(2), REUSE);
  await caller.batchWhen(id, ({ status }) => status === 'in_progress');
  await stack.sql('UPDATE groups SET erasing = 2, erasing_at = now() WHERE id = $1', [first.id]);
  expect((await estimate(caller, batchFile(2), REUSE)).reused).toBe(0);
  await eventually(async () =>
    expect(await stack.sql('SELECT erased FROM groups WHERE id = $1', [first.id])).toEqual([{ erased: 2 }]),
  );
  await stack.admin.post('/queues/batch/resume');
  const second = await caller.batchEnded(id);
  expect(second).toMatchObject({ cost_usd: '0.00', request_counts: { failed: 2 } });
  expect((await caller.linesOf(second.error_file_id))[0].response.body.error.code).toBe('reused_answer_erased');
  const retry = await caller.batchEnded((await caller.post(`/batches/${id}/retry`)).id);
  expect(retry).toMatchObject({ reuse: true, reused: 0, request_counts: { completed: 2 } });

  await caller.run(chat('Alone', { model: MODEL }));
  await stack.admin.post(`/users/${caller.user}/erasure`);
  const digests = `SELECT digest FROM jobs WHERE user_slug = $1 AND digest IS NOT NULL
    UNION ALL SELECT digest FROM batch_lines JOIN groups ON id = batch_id WHERE user_slug = $1 AND digest IS NOT NULL`;
  await eventually(async () => expect(await stack.sql(digests, [caller.user])).toEqual([]));
});

test('a small file cannot store one large answer again and again', async () => {
  const caller = await stack.caller();
  const body = chat('Long', { max_tokens: 16_000 });
  stack.simulator.faults.add({ kind: 'say', text: 'word'.repeat(15_000) });
  await caller.run(body);
  const { errors } = await estimate(
    caller,
    batchFile(5000, () => body),
    REUSE,
  );
  expect(errors.data).toMatchObject([{ code: 'batch_too_large' }]);
});
