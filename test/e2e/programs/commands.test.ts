import { describe, expect, test } from '@jest/globals';
import { batchFile, chat, MODEL } from '../../support/client.js';
import { useStack } from '../../support/use-stack.js';

describe("The commands, with a user's key", () => {
  const stack = useStack('embedded');

  test("they show the user's own models, usage, jobs and batches", async () => {
    const [caller, other] = [await stack.caller(), await stack.caller()];
    await stack.admin.put(`/departments/${caller.department}`, { allowed_models: [MODEL] });
    stack.simulator.faults.add({ kind: 'status', status: 500 });
    const job = await caller.run(chat(), { metadata: { customer: 'acme' }, reference: 'order-7' });
    const capped = await caller.run(chat(), { max_cost_usd: '0.0000001' });
    const [foreign, later] = [await other.run(), await caller.submit(chat(), { run_at: Date.now() / 1000 + 3600 })];
    const batch = await caller.batchEnded(await caller.startBatch(batchFile(1)));
    const refused = (await caller.complete(chat('Hi', { model: 'no-such' }))).headers.get('x-request-id');
    const env = { SLUICE_URL: stack.url, SLUICE_ADMIN_KEY: '', SLUICE_API_KEY: caller.key };
    const printed = async (line: string) => {
      const { stdout, stderr } = await stack.command(line.split(' '), env);
      return stdout + stderr;
    };
    const expected = {
      models: new RegExp(`^MODEL.*\\n${MODEL} .*\\n$`),
      'usage --tag customer --by tag_value': /^acme +2 +1 .*\n\d{4}-\d\d-01 to /m,
      'jobs list --tag customer=acme': new RegExp(`^JOB.*\\n${job.id} .*\\n$`),
      'usage --tag customer=acme --by tag_value': /^acme +2 /m,
      'usage --tag customer=acme --by tag_value --csv': /tag:customer"?,/,
      'jobs list --reference order-7': new RegExp(`^JOB.*\\n${job.id} .*\\n$`),
      'jobs show order-7': new RegExp(`${job.id}.*order-7 +customer=acme`, 's'),
      [`jobs cancel ${job.id}`]: /nothing was cancelled/,
      [`jobs retry ${capped.id} --max-cost 1`]: / (queued|running|succeeded) /,
      'jobs list --sort cost': /^--sort needs a managing key/,
      [`jobs show ${job.attempts[1].generation_id}`]: new RegExp(
        `${job.id}.*\\nATTEMPT.*\\n +1 .*upstream_error.*\\n +2 .*gen-`,
        's',
      ),
      [`jobs show ${refused}`]: /POST \/v1\/chat\/completions +404 +model_not_found/,
      [`jobs show ${foreign.id}`]: /No request within your reach/,
      [`jobs cancel ${later}`]: / cancelled /,
      'batches list': new RegExp(`${batch.id} .* completed`),
      [`batches results ${batch.id}`]: /"custom_id":"q0"/,
    };
    await Promise.all(
      Object.entries(expected).map(async ([line, pattern]) => expect(await printed(line)).toMatch(pattern)),
    );
  });
});
