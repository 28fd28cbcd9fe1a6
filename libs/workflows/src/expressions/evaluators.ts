import { type ChildProcess, fork } from 'node:child_process';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { packagePath } from '@sluice/config';
import { type Evaluated, type Question, type Reply, TOO_SLOW } from './questions.js';

const HEAP_MB = 384;
const IDLE_MS = 60_000;
/** For work that even a script's time limit cannot interrupt. */
const LAST_RESORT_MS = 30_000;
const OUT_OF_MEMORY = {
  code: 'expression_too_large',
  message: `An expression, with the values that it names, may take at most ${HEAP_MB} MB of memory`,
};

type Failure = NonNullable<Evaluated['error']>;

/** Gives a failure if the question was too much for the process. Throws if it was ended by someone else. */
function ask(child: ChildProcess, question: Question): Promise<Reply | Failure> {
  return new Promise((resolve, reject) => {
    const end = (settle: () => void): void => {
      clearTimeout(timer);
      child.off('message', onReply).off('close', onClose);
      settle();
    };
    const onReply = (reply: Reply): void => end(() => resolve(reply));
    const onClose = (_code: number | null, signal: string | null): void =>
      end(() =>
        signal === 'SIGABRT' || signal === 'SIGTRAP'
          ? resolve(OUT_OF_MEMORY)
          : reject(new Error(`The evaluator has ended (${signal ?? 'by itself'})`)),
      );
    // If it was this process that stalled, the reply is waiting, and is read before an immediate runs.
    const timer = setTimeout(() => setImmediate(() => end(() => resolve(TOO_SLOW))), LAST_RESORT_MS);
    child
      .on('message', onReply)
      .on('close', onClose)
      .send(question, () => undefined);
  });
}

/** Evaluates expressions in processes of their own, which have no secrets. One is started for each run that needs one at once. */
@Injectable()
export class Evaluators implements OnApplicationShutdown {
  private readonly idle = new Map<ChildProcess, NodeJS.Timeout>();

  /** Gives results for at least the first task. `load` reads the values, if the evaluator does not have them. */
  async evaluate(question: Question, load: () => Promise<Record<string, string>>): Promise<Evaluated[]> {
    const child = this.take();
    let reply: Reply | Failure | undefined;
    try {
      reply = await ask(child, question);
      if (!('code' in reply) && !reply.results) reply = await ask(child, { ...question, given: await load() });
    } finally {
      if (reply && !('code' in reply)) this.giveBack(child);
      else child.kill('SIGKILL');
    }
    if (!('code' in reply)) {
      if (reply.results) return reply.results;
      throw new Error('A value of the run is missing');
    }
    // Which task it was is known only once it stands alone.
    return question.tasks.length === 1
      ? [{ error: reply }]
      : this.evaluate({ ...question, tasks: question.tasks.slice(0, 1) }, load);
  }

  onApplicationShutdown(): void {
    for (const child of this.idle.keys()) this.drop(child);
  }

  /** The last to be used, so that the others can grow old and go. */
  private take(): ChildProcess {
    const [child, timer] = [...this.idle].at(-1) ?? [];
    clearTimeout(timer);
    if (child && this.idle.delete(child)) return child;
    const fresh = fork(packagePath('dist/expressions.js'), {
      env: {},
      execArgv: [`--max-old-space-size=${HEAP_MB}`],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    return fresh.on('error', () => this.drop(fresh)).on('exit', () => this.drop(fresh));
  }

  private giveBack(child: ChildProcess): void {
    if (child.connected) this.idle.set(child, setTimeout(() => this.drop(child), IDLE_MS).unref());
  }

  private drop(child: ChildProcess): void {
    clearTimeout(this.idle.get(child));
    this.idle.delete(child);
    child.kill('SIGKILL');
  }
}
