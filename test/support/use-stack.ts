import { afterAll, afterEach, beforeAll, expect } from '@jest/globals';
import type { Mode } from './needs.js';
import { errorsIn } from './processes.js';
import { Stack, type StackOptions } from './stack.js';

/** One installation for a suite. After each test the simulator is put back, and nothing may have been logged as an error. */
export function useStack(mode: Mode, options: StackOptions | (() => StackOptions | Promise<StackOptions>) = {}) {
  const stack = new Stack(mode);
  let defaults;
  let logLength = 0;
  beforeAll(async () => {
    await stack.start(typeof options === 'function' ? await options() : options);
    defaults = { ...stack.simulator?.settings };
  });
  afterEach(() => {
    if (stack.simulator) {
      stack.simulator.resume();
      stack.simulator.faults.clear();
      stack.simulator.settings = { ...defaults };
    }
    const errors = errorsIn(stack.log);
    expect(errors.slice(logLength, (logLength = errors.length))).toEqual([]);
  });
  afterAll(() => stack.stop());
  return stack;
}
