import { asArray, type Fault, fault, type InferenceRequest, type JsonObject } from '@sluice/contracts';
import type { Writing } from '@sluice/endpoints';

const REFUSED = fault(502, 'invalid_output', 'The model refused to answer.');
const EMPTY = fault(502, 'invalid_output', 'The answer is empty.');
const CUT_OFF = fault(502, 'output_cut_off', 'The answer was cut off. A higher output cap may help.');

/** An answer with no text is a refusal, unless it could have called a tool. */
export function refusalIn(writing: Writing, request: InferenceRequest, answer: JsonObject): Fault | undefined {
  const { tools, functions } = request as JsonObject;
  const mayCallTools = asArray(tools).length + asArray(functions).length > 0;
  return writing.textsOf(answer).length === 0 && !mayCallTools ? REFUSED : undefined;
}

/** For a request that did not ask for JSON. */
export function faultInText(writing: Writing, request: InferenceRequest, answer: JsonObject): Fault | undefined {
  const texts = writing.textsOf(answer);
  // Some servers never say why they stopped.
  if (texts.some(({ isCutOff }) => isCutOff) && writing.finishReasons(answer).some(Boolean)) return CUT_OFF;
  const mayBeMedia = asArray((request as JsonObject).modalities).some((modality) => modality !== 'text');
  return !mayBeMedia && texts.some(({ text }) => text.trim() === '') ? EMPTY : undefined;
}
