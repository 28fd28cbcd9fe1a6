import { packagePath } from '@sluice/config';
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Question, Verdict } from './json-check.js';

export const JUDGING_LIMIT_MS = 2000;
const THREAD_MEMORY_MB = 256;

/** Judges JSON in a thread of its own, which is replaced if a schema takes too much time or memory. */
export class JsonJudge {
  private thread: Promise<Worker> | undefined;
  /** Owners take turns, so that one's slow schemas delay another's answer by at most one of them. */
  private readonly lines = new Map<string, (() => Promise<void>)[]>();
  private isBusy = false;

  /** Undefined if the thread had to be ended. */
  judge(owner: string, question: Question): Promise<Verdict | undefined> {
    return new Promise((resolve, reject) => {
      const line = this.lines.get(owner) ?? [];
      line.push(() => this.ask(question).then(resolve, reject));
      this.lines.set(owner, line);
      if (!this.isBusy) void this.serve();
    });
  }

  async close(): Promise<void> {
    const { thread } = this;
    this.thread = undefined;
    await thread?.then(
      (worker) => worker.terminate(),
      () => undefined,
    );
  }

  private async serve(): Promise<void> {
    this.isBusy = true;
    for (const [owner, line] of this.lines) {
      await line.shift()?.();
      // Set again, it goes to the end of the map, and so of this loop.
      this.lines.delete(owner);
      if (line.length > 0) this.lines.set(owner, line);
    }
    this.isBusy = false;
  }

  private async ask(question: Question): Promise<Verdict | undefined> {
    const thread = await (this.thread ??= this.start());
    const overdue = new AbortController();
    // If it was this thread that stalled, the answer is waiting, and is read before an immediate runs.
    const timer = setTimeout(() => setImmediate(() => overdue.abort()), JUDGING_LIMIT_MS);
    try {
      thread.postMessage(question);
      return ((await once(thread, 'message', { signal: overdue.signal })) as [Verdict])[0];
    } catch {
      await this.close();
      return undefined;
    } finally {
      clearTimeout(timer);
    }
  }

  private async start(): Promise<Worker> {
    const thread = new Worker(packagePath('dist/json-thread.js'), {
      resourceLimits: { maxOldGenerationSizeMb: THREAD_MEMORY_MB },
    });
    const forget = (): void => void (this.thread = undefined);
    await once(thread.on('error', forget), 'message');
    return thread;
  }
}
