import { describe, expect, test } from '@jest/globals';
import { batchFile, chat, MODEL } from '../../support/client.js';
import { eventually } from '../../support/eventually.js';
import { useReceiver } from '../../support/servers/receiver.js';
import { tablesWith } from '../../support/stored-text.js';
import { useStack } from '../../support/use-stack.js';

describe('Retention', () => {
  const stack = useStack('embedded', { env: { SLUICE_MAX_ATTEMPTS: '1' }, config: 'retention: { results_days: 20 }' });
  const receiver = useReceiver();
  const callerWith = async (retention) => {
    const caller = await stack.caller();
    await stack.admin.put(`/departments/${caller.department}`, { retention });
    return caller;
  };
  const age = async (days, ...callers) => {
    for (const change of [
      'ended_jobs SET finished_at = finished_at',
      'groups SET finished_at = finished_at',
      'files SET created_at = created_at',
    ]) {
      await stack.sql(`UPDATE ${change} - $1 * interval '1 day' WHERE user_slug = ANY($2)`, [
        days,
        callers.map(({ user }) => user),
      ]);
    }
  };
  const untilGone = (text) => eventually(async () => expect(await tablesWith(stack, text)).toEqual([]), 30_000);

  test('prompts, results and records each go at their own time, by department, and the ledger stays', async () => {
    const [brief, usual, hoarder] = [
      await callerWith({ prompts_days: 1, jobs_days: 40 }),
      await stack.caller(),
      await callerWith({ prompts_days: null, results_days: null }),
    ];
    const callers = [brief, usual, hoarder];
    const jobs = await Promise.all(callers.map((caller) => caller.run()));
    const batch = await brief.batchEnded(await brief.startBatch(batchFile(600)));
    const states = () =>
      Promise.all(callers.map(async (caller, index) => (await caller.send('GET', `/jobs/${jobs[index].id}`)).body));
    const until = (expected) =>
      eventually(async () =>
        expect(
          (await states()).map((job) => job.error?.code ?? [job.prompt_erased, job.result_erased, job.result === null]),
        ).toEqual(expected),
      );
    const [whole, erased] = [
      [false, false, false],
      [true, true, true],
    ];

    await age(2, ...callers);
    await until([[true, false, false], whole, whole]);
    await eventually(async () => expect((await brief.send('GET', `/files/${batch.input_file_id}`)).status).toBe(404));
    expect([
      await stack.sql("SELECT FROM batch_lines WHERE request <> ''"),
      (await brief.linesOf(batch.output_file_id)).length,
    ]).toEqual([[], 600]);

    await age(19, ...callers);
    await until([erased, [false, true, true], whole]);
    await eventually(async () => expect((await brief.send('GET', `/batches/${batch.id}/results`)).status).toBe(410));

    await age(20, ...callers);
    await until(['job_not_found', erased, whole]);
    await eventually(async () => expect((await brief.send('GET', `/batches/${batch.id}`)).status).toBe(404));
    expect(
      await stack.sql(
        "SELECT FROM all_jobs WHERE group_id IS NOT NULL UNION ALL SELECT FROM batch_lines UNION ALL SELECT FROM all_attempts WHERE job_id LIKE 'line%'",
      ),
    ).toEqual([]);
    await stack.ledgerMatchesBill();
    expect((await stack.command(['ledger', 'verify'])).status).toBe(0);
  });

  test('files, cached answers and deliveries follow the department too, and a dead letter keeps its prompt', async () => {
    await stack.admin.put('/routes/cached', { models: [MODEL], cache_ttl_seconds: 60 });
    const callers = [
      await callerWith({ files_days: 1, cache_days: 0, deliveries_days: 0, prompts_days: 0 }),
      await stack.caller(),
    ];
    stack.simulator.faults.add({ kind: 'status', status: 500 });
    const dead = await callers[0].run();
    const verdicts = [];
    for (const caller of callers) {
      await caller.upload(batchFile(1));
      await caller.run(chat('Hi', { model: 'cached' }), { webhook_url: receiver.url('/kept') });
      verdicts.push((await caller.run(chat('Hi', { model: 'cached' }))).cached);
    }
    await receiver.gets('/kept', 2);
    await age(2, ...callers);
    const counts = () =>
      Promise.all(
        callers.flatMap((caller) =>
          ['/files', '/webhooks/deliveries'].map(async (path) => (await caller.get(path)).data.length),
        ),
      );
    await eventually(async () => expect(await counts()).toEqual([0, 0, 1, 1]));
    expect(verdicts).toEqual([false, true]);
    await stack.admin.post(`/dead-letters/${dead.id}/replay`);
    expect((await callers[0].finished(dead.id)).status).toBe('succeeded');
  });

  test('a department that keeps no content gets each result once, and then nothing is left', async () => {
    const caller = await callerWith({ erase_on_delivery: true });
    const body = chat('Ephemeral');
    const headers = { 'idempotency-key': 'once' };
    expect((await caller.complete(body, { headers })).text).toContain('Ephemeral');
    expect((await caller.complete({ ...body, stream: true })).text).toContain('Ephemeral');
    const id = await caller.submit(body);
    const batch = await caller.batchEnded(await caller.startBatch(batchFile(2, () => body)));
    // What has not been fetched is kept, although its prompt has gone.
    await eventually(async () => expect((await stack.admin.get(`/jobs/${id}`)).prompt_erased).toBe(true));
    expect([(await caller.job(id)).result.object, (await caller.linesOf(batch.output_file_id)).length]).toEqual([
      'chat.completion',
      2,
    ]);
    await untilGone('Ephemeral');
    expect([(await caller.complete(body, { headers })).status, (await caller.job(id)).result]).toEqual([410, null]);
  });

  test.each([
    ['a repeat', (caller, _id, headers) => caller.ok('POST', '/jobs', { body: chat('Fleeting') }, { headers })],
    ['cancelling', (caller, id) => caller.post(`/jobs/${id}/cancel`)],
  ])('there, a result that %s returns has been delivered too', async (_name, fetchResult) => {
    const caller = await callerWith({ erase_on_delivery: true });
    const headers = { 'idempotency-key': 'once' };
    const { id } = await caller.ok('POST', '/jobs', { body: chat('Fleeting') }, { headers });
    await eventually(async () => expect((await stack.admin.get(`/jobs/${id}`)).status).toBe('succeeded'));
    expect((await fetchResult(caller, id, headers)).result.object).toBe('chat.completion');
    await untilGone('Fleeting');
    expect((await fetchResult(caller, id, headers)).result).toBeNull();
  });
});
