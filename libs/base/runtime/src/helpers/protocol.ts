// What a process and its helper say to each other.
import type { Fault } from '@sluice/contracts';

/** Resident, for the whole of a helper. */
export const HELPER_MEMORY_MB = 384;

export type Limit = 'time' | 'memory';

/** What a task can ask of the process that started it. */
export interface Parent {
  /** Each call reads the named bytes from their start. */
  read(name: string): AsyncIterable<Buffer>;
  /** Adds to the task's output. It waits while that is not being read. */
  write(piece: Buffer): Promise<void>;
}

/** What a file named `NAME.task.ts` exports as `run`. */
export type TaskFunction = (input: never, parent: Parent) => unknown;

export type ToHelper =
  | { type: 'start'; name: string; input: unknown; cpuMs: number }
  /** One for each `read` and `write`, in their order. With no piece, the bytes have ended. */
  | { type: 'reply'; piece?: Buffer };

export type FromHelper =
  | { type: 'read'; name: string; reader: number }
  | { type: 'write'; piece: Buffer }
  | { type: 'done'; output: unknown }
  | { type: 'failed'; message: string; fault?: Fault; isUsageError: boolean };
