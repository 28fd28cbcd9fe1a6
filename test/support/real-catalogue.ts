import { startRealSimulator } from './servers/real-simulator.js';
import type { StackOptions } from './stack.js';
import { useStack } from './use-stack.js';

export { startRealSimulator };

/** One embedded installation for a suite, in front of such a simulator. */
export function useRealCatalogue(options: StackOptions = {}, settings = {}, tieredModels?: RegExp) {
  const stack = useStack('embedded', async () => {
    stack.simulator = await startRealSimulator(settings, tieredModels);
    return options;
  });
  return stack;
}
