import type { Failure } from '../faults.js';
import type { Output } from '../outputs.js';

export interface Charge {
  promptTokens: number;
  completionTokens: number;
  costUsd: number;
  promptCostUsd: number;
  completionCostUsd: number;
}

/** What is known of a call from its start. */
export interface Speaker {
  id: string;
  model: string;
  provider: string;
  choices: number;
  promptTokens: number;
  /** The request's fields that the answer repeats. */
  echo?: object;
  serviceTier?: string;
}

/** How a call ends: with a charge, with an error, or with neither, as an empty answer does. */
export interface Ending {
  charge?: Charge;
  error?: Failure;
}

/** The form in which one endpoint says what a model wrote. */
export interface Dialect {
  /** Each event of a stream has an `event:` line. */
  namesEvents?: boolean;
  whole(output: Output, ending: Ending): object;
  opening(output: Output): object[];
  piece(output: Output, text: string, isFirst: boolean): object;
  closing(output: Output, ending: Ending): object[];
}

/** `prompt` and `completion` are the format's words for the two parts of the cost. */
export function costFields(charge: Charge, prompt = 'prompt', completion = 'completions'): object {
  return {
    cost: charge.costUsd,
    is_byok: false,
    cost_details: {
      upstream_inference_cost: charge.costUsd,
      [`upstream_inference_${prompt}_cost`]: charge.promptCostUsd,
      [`upstream_inference_${completion}_cost`]: charge.completionCostUsd,
    },
  };
}
