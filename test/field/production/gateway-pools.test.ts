import { expect, test } from '@jest/globals';
import { Redis } from 'ioredis';
import { chat } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { useStack } from '../../support/use-stack.js';

describeNeeding(['redis'], 'A gateway that is also a worker for realtime', () => {
  const env = { SLUICE_GATEWAY_POOLS: 'realtime', SLUICE_CONCURRENCY: '2', SLUICE_LEASE_SECONDS: '2' };
  const stack = useStack('distributed', { workers: 0, env });

  test('answers calls, long ones and streams by itself, and nothing of them passes through Redis', async () => {
    const caller = await stack.caller();
    const redis = new Redis(stack.redis.url);
    const monitor = await redis.monitor();
    const commands = [];
    monitor.on('monitor', (_time, words) => commands.push(words.join(' ')));
    for (const body of [chat(), chat('Long '.repeat(40_000)), chat('Hi', { stream: true })])
      expect((await caller.complete(body)).status).toBe(200);
    await redis.echo('Done');
    await eventually(() => expect(commands).toContain('echo Done'));
    for (const client of [redis, monitor]) client.disconnect();
    expect(commands.filter((command) => command.includes('job_'))).toEqual([]);
    await stack.ledgerMatchesBill();
  });

  test('leaves other pools, and calls for which it has no slot, to a worker', async () => {
    const caller = await stack.caller();
    const id = await caller.submit();
    stack.simulator.holdAnswers();
    const answers = times(4, () => caller.complete());
    await stack.callsInFlight(2);
    expect((await caller.job(id)).attempts).toEqual([]);
    const metrics = await (await fetch(`${stack.url}/metrics`)).text();
    expect(metrics).toMatch(/^sluice_pool_workers\{pool="realtime".*\} 1$/m);
    expect(metrics).toMatch(/^sluice_pool_workers\{pool="standard".*\} 0$/m);
    await stack.addWorker();
    await stack.callsInFlight(5);
    stack.simulator.resume();
    expect((await Promise.all(answers)).map(({ status }) => status)).toEqual([200, 200, 200, 200]);
    expect((await caller.finished(id)).status).toBe('succeeded');
    await stack.stopWorkers();
  });

  test('sends and measures a long call as a worker would, though it does not read it again', async () => {
    const [caller, calls] = [await stack.caller(), stack.watchCalls()];
    // Not in the order in which a request's fields are checked.
    const messages = [{ content: 'Long '.repeat(60_000), role: 'user' }];
    const body = { max_tokens: 10, messages, provider: { order: ['openai'] }, model: 'openai/gpt-4.1-mini' };
    const first = await caller.job((await caller.complete(body)).headers.get('x-sluice-job-id'));
    await eventually(async () =>
      expect(await stack.sql('SELECT FROM measured_prompts WHERE user_slug = $1', [caller.user])).toHaveLength(1),
    );
    await stack.addWorker();
    const second = await caller.run(body);
    await stack.stopWorkers();
    expect(calls[0].text).toBe(calls[1].text);
    expect(Number(second.attempts[0].hold_usd)).toBeLessThan(Number(first.attempts[0].hold_usd) / 2);
  });

  test('finishes its calls before it stops', async () => {
    const [caller, [old]] = [await stack.caller(), stack.gateways];
    stack.simulator.holdAnswers();
    const answer = caller.complete();
    await stack.callsInFlight(1);
    const replacing = stack.replace(old);
    await eventually(() => expect(old.stderr).toContain('Stopping'));
    stack.simulator.resume();
    expect((await answer).status).toBe(200);
    await replacing;
  });

  test('takes no other work while it waits for its calls to end', async () => {
    const [caller, [old]] = [await stack.caller(), stack.gateways];
    stack.simulator.holdAnswers();
    const answer = caller.complete();
    await stack.callsInFlight(1);
    await stack.addGateway({ SLUICE_GATEWAY_POOLS: '' });
    const stopping = stack.gateways.shift().stop();
    await eventually(() => expect(old.stderr).toContain('Stopping'));
    const other = caller.at(stack.gateways[0].url);
    const overdue = await other.complete(chat(), { headers: { 'x-sluice-timeout-seconds': '2' } });
    expect((await other.job(overdue.headers.get('x-sluice-job-id'))).attempts).toEqual([]);
    stack.simulator.resume();
    expect((await answer).status).toBe(200);
    await stopping;
    await stack.replace(stack.gateways[0]);
  });

  test('loses no job when it is killed', async () => {
    const caller = await stack.caller();
    stack.simulator.holdAnswers();
    const id = await caller.submit(chat(), { priority: 'realtime' });
    await stack.generationsStored(1);
    await stack.gateways[0].stop('SIGKILL');
    stack.simulator.resume();
    await stack.addGateway();
    expect((await caller.finished(id)).attempts).toMatchObject([{ error: { code: 'worker_lost' } }, { error: null }]);
    await stack.ledgerMatchesBill();
  });

  test('refuses a pool that does not exist', async () => {
    expect(await stack.command(['gateway'], { SLUICE_GATEWAY_POOLS: 'quick' })).toMatchObject({
      status: 1,
      stderr: 'SLUICE_GATEWAY_POOLS must list some of realtime, standard, batch, but has "quick".\n',
    });
  });
});
