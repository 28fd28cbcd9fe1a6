import { afterEach, expect, test } from '@jest/globals';
import { execFileSync } from 'node:child_process';
import { Readable } from 'node:stream';
import { Helpers, OverLimitError } from '@sluice/runtime';

// These run the built task that evaluates expressions, since an expression can be made to do anything that matters here.

let helpers: Helpers;
afterEach(() => helpers.close());

const owner = { department: 'one' };
const bytesOf = (json: string) => Readable.from([Buffer.from(json)]);

async function evaluate(source: string, { cpuMs = 10_000, read = () => bytesOf('1'), ...options } = {} as never) {
  const question = {
    runId: '',
    step: 's',
    needs: ['$input'],
    uncommitted: ['$input'],
    evaluations: [{ kind: 'value', source }],
  };
  const reply = await helpers.run({ name: 'evaluate', cpuMs }, question as never, { owner, read, ...options });
  return (reply as { results: { json: string }[] }).results[0].json;
}

/** Of the helpers that this process has started. */
function processIds() {
  const lines = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,args='], { encoding: 'utf8' }).split('\n');
  return lines.flatMap((line) => {
    const [pid, parent] = line.trim().split(/\s+/).map(Number);
    return parent === process.pid && line.includes('dist/helper.js') ? [pid] : [];
  });
}

test('a task that passes a limit ends alone, and the next gets a new helper', async () => {
  helpers = new Helpers(2);
  const endless = 'range(100000).all(a, range(100000).all(b, a + b >= 0))';
  await expect(evaluate(endless, { cpuMs: 200 })).rejects.toMatchObject({ limit: 'time' });
  // Bytes lie outside the heap.
  const read = () => bytesOf(JSON.stringify('x'.repeat(10e6)));
  await expect(evaluate('[bytes(input)].map(b, range(40).map(i, b + b).size())', { read })).rejects.toMatchObject({
    limit: 'memory',
  });
  expect(await evaluate('input + 1')).toBe('2');
});

test("the error of a task's reader is the one that is thrown", async () => {
  helpers = new Helpers(2);
  const failure = new Error('The file has gone');
  const read = () => new Readable({ read: () => undefined }).destroy(failure);
  await expect(evaluate('input', { read })).rejects.toBe(failure);
  expect(await evaluate('input')).toBe('1');
});

test('a task whose helper is killed from outside is run again', async () => {
  helpers = new Helpers(2);
  let reads = 0;
  const read = () => {
    if (reads++ === 0) for (const pid of processIds()) process.kill(pid, 'SIGKILL');
    return bytesOf('7');
  };
  expect([await evaluate('input', { read }), reads]).toEqual(['7', 2]);
});

test("a department's tasks, and everyone's long ones, leave a helper for others", async () => {
  helpers = new Helpers(2);
  const stalled = new Readable({ read: () => undefined });
  const long = evaluate('input', { cpuMs: 60_000, read: () => stalled });
  const refusal = { fault: { code: 'gateway_busy' } };
  await expect(evaluate('1', { cpuMs: 60_000, owner: { department: 'two' }, waitMs: 1 })).rejects.toMatchObject(
    refusal,
  );
  expect(await evaluate('input')).toBe('1');
  stalled.push('5');
  stalled.push(null);
  expect(await long).toBe('5');
});

test('a long task with a small input gets its whole time after a short try', async () => {
  helpers = new Helpers(2);
  const readers = [
    () => new Readable({ read: () => undefined }).destroy(new OverLimitError('time', 1)),
    () => bytesOf('1'),
  ];
  expect(await evaluate('input + 1', { cpuMs: 60_000, isSmall: true, read: () => readers.shift()() })).toBe('2');
  expect(readers).toEqual([]);
});
