// The entry point of a helper. It runs one task at a time, and ends with its parent's channel.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { ApiError, messageOf, UsageError } from '@sluice/contracts';
import type { FromHelper, Parent, TaskFunction, ToHelper } from './protocol.js';

const deadline = new BigInt64Array(new SharedArrayBuffer(8));
const watchdog = new Worker(new URL('helper-watchdog.js', import.meta.url), { workerData: deadline });
const isWatched = once(watchdog, 'online');
const awaitedReplies: ((piece: Buffer | undefined) => void)[] = [];
let readers = 0;

function send(message: FromHelper): void {
  process.send?.(message);
}

function allowCpuMs(ms: number | undefined): void {
  const { user, system } = process.cpuUsage();
  Atomics.store(deadline, 0, ms === undefined ? 0n : BigInt(Math.ceil((user + system) / 1000 + ms)));
  Atomics.notify(deadline, 0);
}

/** A stream that reads ahead can outlive its task. It then gets nothing more. */
function parentUntil(ended: AbortSignal): Parent {
  const ask = (message: FromHelper): Promise<Buffer | undefined> =>
    new Promise((resolve) => {
      if (ended.aborted) return;
      awaitedReplies.push(resolve);
      send(message);
    });
  return {
    async *read(name): AsyncGenerator<Buffer> {
      const message = { type: 'read', name, reader: readers++ } as const;
      for (let piece = await ask(message); piece; piece = await ask(message)) yield piece;
    },
    async write(piece): Promise<void> {
      await ask({ type: 'write', piece });
    },
  };
}

async function perform({ name, input, cpuMs }: ToHelper & { type: 'start' }): Promise<FromHelper> {
  const end = new AbortController();
  try {
    const { run } = (await import(new URL(`tasks/${name}.js`, import.meta.url).href)) as { run: TaskFunction };
    await isWatched;
    allowCpuMs(cpuMs);
    return { type: 'done', output: await run(input as never, parentUntil(end.signal)) };
  } catch (error) {
    const fault = error instanceof ApiError ? error.fault : undefined;
    return { type: 'failed', message: messageOf(error), fault, isUsageError: error instanceof UsageError };
  } finally {
    end.abort();
    allowCpuMs(undefined);
  }
}

process.on('message', (message: ToHelper) => {
  if (message.type === 'start') void perform(message).then(send);
  else awaitedReplies.shift()?.(message.piece);
});
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
// A signal for the whole group is for its parent, which may still need it while it drains.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);
