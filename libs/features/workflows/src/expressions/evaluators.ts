import { Injectable } from '@nestjs/common';
import { WORKFLOW_LIMITS } from '@sluice/contracts';
import { Helpers, OverLimitError, type Task, type TaskOptions } from '@sluice/runtime';
import type { run as evaluate } from './evaluate.task.js';
import { type Question, type Reply, TOO_SLOW } from './questions.js';

/** The task itself stops an expression after its second. This is for reading the values, and for what cannot be stopped. */
const EVALUATE: Task<typeof evaluate> = { name: 'evaluate', cpuMs: 10_000 };

/** Has expressions evaluated by a helper. */
@Injectable()
export class Evaluators {
  constructor(private readonly helpers: Helpers) {}

  async evaluate(question: Question, options: TaskOptions): Promise<Reply> {
    try {
      return await this.helpers.run(EVALUATE, question, options);
    } catch (error) {
      if (!(error instanceof OverLimitError)) throw error;
      const cpuMs = error.limit === 'time' ? EVALUATE.cpuMs : WORKFLOW_LIMITS.expressionMs;
      const { evaluations } = question;
      if (evaluations.length === 1) {
        const message = `The expression, with the values that it names, ${error.message}`;
        return {
          results: [{ error: error.limit === 'time' ? TOO_SLOW : { code: 'expression_too_large', message } }],
          cpuMs,
        };
      }
      // Which one it was is known only once it stands alone.
      const reply = await this.evaluate(
        { ...question, evaluations: evaluations.slice(0, Math.ceil(evaluations.length / 8)) },
        options,
      );
      return { ...reply, cpuMs: reply.cpuMs + cpuMs };
    }
  }
}
