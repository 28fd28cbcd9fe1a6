import { FairSemaphore, type Owner } from '../bounds/fair-semaphore.js';
import { Helper, HelperLostError, OverLimitError, type Reader } from './helper.js';
import type { TaskFunction } from './protocol.js';

const IDLE_MS = 60_000;
/** For a task whose helper is ended from outside. */
const MAX_TRIES = 3;
/** A task that may take longer counts as long. */
const SHORT_CPU_MS = 15_000;
const FIRST_TRY_CPU_MS = 3000;

/** Names the function `run` of the file `NAME.task.ts`, which the build makes into `dist/tasks/NAME.js`. */
export interface Task<Run extends TaskFunction> {
  name: string;
  cpuMs: number;
  /** Never set. It carries the function's type. */
  run?: Run;
}

export interface TaskOptions {
  owner: Owner;
  /** Gives the bytes that the task asks for by name. */
  read?: Reader;
  /** How long it may wait for a helper, if not as long as a request. */
  waitMs?: number;
  /** Ends the wait or the task, with its reason. */
  signal?: AbortSignal;
  /** A long task whose input is small is first tried as a short one, so that it does not wait behind large ones. */
  isSmall?: boolean;
}

type OutputOf<Run extends TaskFunction> = Awaited<ReturnType<Run>>;

async function shortFirst<Run extends TaskFunction, Result>(
  task: Task<Run>,
  { isSmall }: TaskOptions,
  perform: (task: Task<Run>) => Promise<Result>,
): Promise<Result> {
  if (!isSmall || task.cpuMs <= SHORT_CPU_MS) return perform(task);
  try {
    return await perform({ ...task, cpuMs: FIRST_TRY_CPU_MS });
  } catch (error) {
    if (error instanceof OverLimitError && error.limit === 'time') return perform(task);
    throw error;
  }
}

/**
 * The pool of processes for whatever a caller can multiply, which must therefore stay off the event loop. A task that
 * takes too much CPU time or memory ends only its helper. Helpers are started when they are needed.
 */
export class Helpers {
  private readonly places: FairSemaphore;
  /** Long tasks always leave a helper for the short ones, on which calls may be waiting. */
  private readonly longPlaces: FairSemaphore;
  private readonly idle = new Map<Helper, { department: string; timer: NodeJS.Timeout }>();
  private readonly all = new Set<Helper>();
  private isClosed = false;

  constructor(size: number) {
    this.places = new FairSemaphore(size, 'schemas, workflows and files to check');
    this.longPlaces = new FairSemaphore(size - 1, 'large spreadsheets');
  }

  /** Throws an `OverLimitError`, a 503 if no helper comes free, or what the task or `read` has thrown. */
  run<Run extends TaskFunction>(
    task: Task<Run>,
    input: Parameters<Run>[0],
    options: TaskOptions,
  ): Promise<OutputOf<Run>> {
    return shortFirst<Run, OutputOf<Run>>(task, options, async (limited): Promise<OutputOf<Run>> => {
      const steps = this.stream(limited, input, options);
      while (true) {
        const step = await steps.next();
        if (step.done) return step.value;
      }
    });
  }

  /** Hands what the task writes to `consume`. It has its helper until the end, so no client may set the pace. A `consume` that throws may be called again. */
  pipe<Run extends TaskFunction, Result>(
    task: Task<Run>,
    input: Parameters<Run>[0],
    options: TaskOptions,
    consume: (written: AsyncIterable<Buffer>) => Promise<Result>,
  ): Promise<[OutputOf<Run>, Result]> {
    return shortFirst(task, options, async (limited) => {
      const steps = this.stream(limited, input, options);
      let output: OutputOf<Run> | undefined;
      async function* written(): AsyncGenerator<Buffer> {
        output = yield* steps;
      }
      const result = await consume(written());
      return [output as OutputOf<Run>, result];
    });
  }

  close(): void {
    this.isClosed = true;
    for (const helper of this.all) this.drop(helper);
  }

  private async *stream<Run extends TaskFunction>(
    { name, cpuMs }: Task<Run>,
    input: Parameters<Run>[0],
    { owner, read, waitMs, signal }: TaskOptions,
  ): AsyncGenerator<Buffer, OutputOf<Run>> {
    const isLong = cpuMs > SHORT_CPU_MS;
    const permits = isLong ? [await this.longPlaces.acquire(owner, { waitMs, signal })] : [];
    let helper: Helper | undefined;
    const stop = (): void => helper && this.drop(helper);
    signal?.addEventListener('abort', stop);
    try {
      // A department's long tasks have a share of their own, so that they do not hold up its short ones.
      const sharer = isLong ? { ...owner, department: `${owner.department}/long` } : owner;
      permits.push(await this.places.acquire(sharer, { waitMs, signal }));
      for (let tries = 1; ; tries++) {
        signal?.throwIfAborted();
        helper = tries === 1 ? this.take(owner) : this.start();
        const steps = helper.perform({ type: 'start', name, input, cpuMs }, read);
        let hasWritten = false;
        try {
          while (true) {
            const step = await steps.next();
            if (step.done) return step.value as OutputOf<Run>;
            hasWritten = true;
            yield step.value;
          }
        } catch (error) {
          signal?.throwIfAborted();
          // The memory may have been taken by what earlier tasks left behind.
          const isOutOfMemory = error instanceof OverLimitError && error.limit === 'memory';
          const mayRetry = isOutOfMemory ? helper.isUsed : error instanceof HelperLostError && tries < MAX_TRIES;
          if (hasWritten || !mayRetry) throw error;
          this.drop(helper);
        }
      }
    } finally {
      signal?.removeEventListener('abort', stop);
      if (helper) this.giveBack(helper, owner);
      for (const permit of permits) permit.release();
    }
  }

  /** The department's own may still have what it needs. Otherwise the last to be used, so that the others grow old and go. */
  private take({ department }: Owner): Helper {
    for (const helper of this.idle.keys()) if (!helper.isReady) this.drop(helper);
    const idle = [...this.idle];
    const [helper, rest] = idle.findLast(([, last]) => last.department === department) ?? idle.at(-1) ?? [];
    clearTimeout(rest?.timer);
    return helper && this.idle.delete(helper) ? helper : this.start();
  }

  private start(): Helper {
    if (this.isClosed) throw new Error('The helpers have been stopped');
    const helper = new Helper();
    this.all.add(helper);
    return helper;
  }

  private giveBack(helper: Helper, { department }: Owner): void {
    if (helper.isReady)
      this.idle.set(helper, { department, timer: setTimeout(() => this.drop(helper), IDLE_MS).unref() });
    else this.drop(helper);
  }

  private drop(helper: Helper): void {
    clearTimeout(this.idle.get(helper)?.timer);
    this.idle.delete(helper);
    this.all.delete(helper);
    helper.kill();
  }
}
