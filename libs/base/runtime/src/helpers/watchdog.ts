// A thread of each helper. A task can keep the main thread for ever, so this one watches it, and ends the process.
import { writeSync } from 'node:fs';
import { workerData } from 'node:worker_threads';
import { HELPER_MEMORY_MB, type Limit } from './protocol.js';

const LOOK_EVERY_MS = 4;
/** What a task can still take between two looks. */
const MEMORY_MARGIN_MB = 32;

/** The process's CPU time, in milliseconds, at which its task is ended. Zero while it has none. */
const deadline = workerData as BigInt64Array;

function passedLimit(deadlineMs: bigint): Limit | undefined {
  if (process.memoryUsage.rss() > (HELPER_MEMORY_MB - MEMORY_MARGIN_MB) * 2 ** 20) return 'memory';
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000 > deadlineMs ? 'time' : undefined;
}

while (true) {
  Atomics.wait(deadline, 0, 0n);
  const deadlineMs = Atomics.load(deadline, 0);
  const limit = deadlineMs > 0n && passedLimit(deadlineMs);
  if (limit) {
    try {
      writeSync(1, limit);
    } finally {
      process.kill(process.pid, 'SIGKILL');
    }
  }
  Atomics.wait(deadline, 0, deadlineMs, LOOK_EVERY_MS);
}
