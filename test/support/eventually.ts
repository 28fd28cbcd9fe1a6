import { setTimeout as sleep } from 'node:timers/promises';

/** Repeats a check until it stops throwing, and returns its value. At the limit it throws the last failure. */
export async function eventually<Value>(check: () => Value | Promise<Value>, limitMs = 20_000): Promise<Value> {
  const deadline = Date.now() + limitMs;
  for (let pauseMs = 5; ; pauseMs = Math.min(pauseMs * 1.5, 100)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(pauseMs);
    }
  }
}

export function times<Value>(count: number, make: (index: number) => Value): Value[] {
  return Array.from({ length: count }, (_, index) => make(index));
}
