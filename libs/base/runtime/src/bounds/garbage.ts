import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { measureMemory, runInNewContext } from 'node:vm';

const COLLECT_AFTER_BYTES = 2 ** 20;
/** The copies of a larger item have reached the old generation by the time that it is done with. */
const YOUNG_ITEM_BYTES = 2 * 2 ** 20;
/** A larger heap takes too long to mark for each item, and one item's garbage is then little beside it. */
const SMALL_HEAP_BYTES = 256 * 2 ** 20;

let collect: NodeJS.GCFunction | undefined;
let uncollectedBytes = 0;

/** It takes a few milliseconds, however large the heap is. */
function collectYoung(): Promise<void> {
  if (!collect) setFlagsFromString('--expose-gc');
  collect ??= runInNewContext('gc') as NodeJS.GCFunction;
  return collect({ type: 'minor', execution: 'async' });
}

/** This is the only way in which Node starts a full collection that goes on beside other work. Its warning is no log line. */
function collectAll(): Promise<unknown> {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- It is only put back.
  const { emitWarning } = process;
  process.emitWarning = (): void => undefined;
  try {
    return measureMemory({ execution: 'eager' });
  } finally {
    process.emitWarning = emitWarning;
  }
}

/**
 * For a loop over large texts to await between two of them, with the size of the last. Each leaves several copies
 * behind, and left alone V8 lets hundreds of megabytes of them pile up. Ordinary calls never come here.
 */
export function collectGarbageOf(bytes: number): Promise<unknown> | undefined {
  if ((uncollectedBytes += bytes) < COLLECT_AFTER_BYTES) return undefined;
  uncollectedBytes = 0;
  return bytes > YOUNG_ITEM_BYTES && getHeapStatistics().used_heap_size < SMALL_HEAP_BYTES
    ? collectAll()
    : collectYoung();
}
