import { fork } from 'node:child_process';
import { packagePath } from '@sluice/config';
import { ApiError, UsageError } from '@sluice/contracts';
import { collectGarbageOf } from '../bounds/garbage.js';
import { type FromHelper, HELPER_MEMORY_MB, type Limit, type ToHelper } from './protocol.js';

/** Well below the limit on resident memory, so that garbage is collected before it counts. */
const HEAP_FLAGS = [`--max-old-space-size=${HELPER_MEMORY_MB - 128}`, '--max-semi-space-size=8'];
/** For a helper that is silent and takes no CPU time, as when it has been stopped. */
const LEAST_SILENCE_MS = 60_000;

export type Reader = (name: string) => AsyncIterable<Buffer>;

/** A task took more than it may, and was ended. The message is the end of a sentence about what it was given. */
export class OverLimitError extends Error {
  constructor(
    readonly limit: Limit,
    cpuMs: number,
  ) {
    const seconds = Number((cpuMs / 1000).toFixed(1));
    super(
      limit === 'time'
        ? `takes more than ${seconds} ${seconds === 1 ? 'second' : 'seconds'} of processor time`
        : `takes more than ${HELPER_MEMORY_MB} MB of memory`,
    );
  }
}

/** The helper ended, and not by its own limits. */
export class HelperLostError extends Error {}

/** One helper process. It gets no environment, and so none of the secrets. */
export class Helper {
  /** It has finished a task, and may still have that one's garbage and caches. */
  isUsed = false;
  private isBusy = false;
  private end: { limit?: Limit; cause: string } | undefined;
  private readonly unread: FromHelper[] = [];
  private onNews = (): void => undefined;
  private readonly child = fork(packagePath('dist/helper.js'), {
    env: {},
    execArgv: HEAP_FLAGS,
    serialization: 'advanced',
    stdio: ['ignore', 'pipe', 'ignore', 'ipc'],
  });

  constructor() {
    let limit: Limit | undefined;
    const noteEnd = (cause: string): void => {
      // V8 aborts when its heap is full.
      this.end ??= { limit: cause === 'SIGABRT' || cause === 'SIGTRAP' ? 'memory' : limit, cause };
      this.onNews();
    };
    this.child.stdout?.on('data', (word: Buffer) => (limit = word.toString() === 'time' ? 'time' : 'memory'));
    this.child
      .on('message', (message: FromHelper) => {
        this.unread.push(message);
        this.onNews();
      })
      .on('error', (error) => noteEnd(error.message))
      .on('close', (status, signal) => noteEnd(signal ?? `status ${String(status)}`));
  }

  get isReady(): boolean {
    return !this.isBusy && !this.end && !this.child.killed && this.child.connected;
  }

  /** Yields what the task writes, and returns its result. If it is left halfway, the helper is never ready again. */
  async *perform(start: ToHelper & { type: 'start' }, read: Reader | undefined): AsyncGenerator<Buffer, unknown> {
    const readers = new Map<number, AsyncIterator<Buffer, undefined> | undefined>();
    this.isBusy = true;
    this.send(start);
    while (true) {
      const message = await this.receive(start.cpuMs);
      if (message.type === 'read') {
        if (!readers.has(message.reader)) readers.set(message.reader, read?.(message.name)[Symbol.asyncIterator]());
        await collectGarbageOf(await this.sendNext(readers.get(message.reader)));
      } else if (message.type === 'write') {
        this.send({ type: 'reply' });
        yield message.piece;
        await collectGarbageOf(message.piece.length);
      } else {
        [this.isBusy, this.isUsed] = [false, true];
        if (message.type === 'done') return message.output;
        if (message.fault) throw new ApiError(message.fault);
        throw message.isUsageError ? new UsageError(message.message) : new Error(message.message);
      }
    }
  }

  kill(): void {
    this.child.kill('SIGKILL');
  }

  /** Gives the size of the piece. */
  private async sendNext(reader: AsyncIterator<Buffer, undefined> | undefined): Promise<number> {
    const piece = (await reader?.next())?.value;
    this.send({ type: 'reply', piece });
    return piece?.length ?? 0;
  }

  /** A failure to send is followed by the helper's end, which says more. */
  private send(message: ToHelper): void {
    if (!this.end) this.child.send(message, () => undefined);
  }

  private async receive(cpuMs: number): Promise<FromHelper> {
    if (this.unread.length === 0 && !this.end) {
      const timer = setTimeout(() => this.kill(), Math.max(LEAST_SILENCE_MS, 10 * cpuMs));
      await new Promise<void>((resolve) => (this.onNews = resolve));
      clearTimeout(timer);
    }
    const message = this.unread.shift();
    if (message) return message;
    throw this.end?.limit
      ? new OverLimitError(this.end.limit, cpuMs)
      : new HelperLostError(`A helper process has ended (${this.end?.cause ?? ''})`);
  }
}
