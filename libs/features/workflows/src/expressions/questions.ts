import { WORKFLOW_LIMITS } from '@sluice/contracts';

// What a worker and a helper say about expressions, and the names of a run's values.

export interface Formula {
  /** A `template` is JSON text, with holes in its texts and `$expr` for its values. The others are one expression. */
  kind: 'value' | 'condition' | 'list' | 'template';
  source: string;
}

export interface Evaluation extends Formula {
  index?: number;
  round?: number;
  /** JSON text: the value of the round before, or for `until` of the one that has just ended. */
  previous?: string;
  /** JSON text: what a model has given to a tool. */
  args?: string;
}

export interface Question {
  runId: string;
  step: string;
  /** The names of the run's values that are needed. The helper reads those that it does not have. */
  needs: string[];
  /** Those of them that are not committed yet, and so must not be remembered. */
  uncommitted: string[];
  evaluations: Evaluation[];
}

export type Evaluated =
  { json: string; count?: number; error?: undefined } | { error: { code: string; message: string }; json?: undefined };

export interface Reply {
  /** For at least the first evaluation. */
  results: Evaluated[];
  cpuMs: number;
}

export const TOO_SLOW = {
  code: 'expression_too_slow',
  message: `An expression may take at most ${WORKFLOW_LIMITS.expressionMs / 1000} second. With for_each, each item has a second of its own`,
};

// The names of a run's values that are not steps'. No step's name has these signs.
export const INPUT = '$input';
export const OUTPUT = '$output';
export const DEFINITION = '$definition';

export function itemsOf(step: string): string {
  return `${step}.items`;
}
