import {
  type Endpoint,
  ENDPOINTS,
  type JsonObject,
  quote,
  STEP_KINDS,
  type StepDefinition,
  type StepKind,
  stepNameSchema,
  validate,
} from '@sluice/contracts';
import { z } from 'zod';
import { parseExpression } from '../expressions/language.js';
import type { Formula } from '../expressions/questions.js';
import { type Action, readHttp, readWait } from './actions.js';
import { faultAt, type Reader, sourceOf } from './reader.js';
import { warningInCall } from './warnings.js';

/** A step that has been checked. */
export interface Step extends Action, Pick<StepDefinition, 'max_items' | 'on_error'> {
  name: string;
  endpoint: Endpoint;
  /** The request as it is written. */
  call?: JsonObject;
  /** The condition is the whole step's, unless it names the item. */
  if?: Formula;
  ifItem?: Formula;
  list?: Formula;
  repeat?: { until: Formula; max: number };
  /** The steps that must have ended first. */
  after: string[];
  /** The run's values that its expressions name. */
  needs: string[];
}

/** A macro may bind the name `item` itself, so it is the type check that tells. */
function standsAlone(condition: unknown): boolean {
  try {
    return !parseExpression(sourceOf(condition), {}).check().error;
  } catch {
    return true;
  }
}

export function readStep(name: string, given: StepDefinition, reader: Reader, names: string[], place: string): Step {
  const named = stepNameSchema.safeParse(name);
  if (!named.success) throw faultAt(place, named.error.issues[0]?.message ?? '');
  const { endpoint: inCall, ...call } = given.call ?? {};
  const endpoint = validate(
    z.enum(ENDPOINTS).default('/v1/chat/completions'),
    given.endpoint ?? inCall,
    `${place}.endpoint`,
  );
  if (call.stream === true) throw faultAt(`${place}.call.stream`, 'A step cannot stream');

  const locals = { hasItem: given.for_each !== undefined, hasRound: given.repeat !== undefined };
  const isOfItem = locals.hasItem && given.if !== undefined && !standsAlone(given.if);
  const condition = reader.condition(given.if, `${place}.if`, { hasItem: isOfItem });
  const list = reader.list(given.for_each, `${place}.for_each`);
  const until = reader.condition(given.repeat?.until, `${place}.repeat.until`, locals);
  const kind = STEP_KINDS.find((one) => given[one] !== undefined) ?? 'value';
  const own = `${place}.${kind}`;
  const formulas: Record<StepKind, () => Formula> = {
    call: () => reader.template(call, own, locals, (hole) => warningInCall(endpoint, hole)),
    value: () => reader.value(given.value, own, locals),
    wait: () => readWait(given.wait ?? {}, { reader, place: own, locals }),
    http: () => readHttp(given.http ?? {}, { reader, place: own, locals }),
  };
  const formula = formulas[kind]();

  const earlier = [given.after ?? []].flat();
  const unknown = earlier.find((other) => !names.includes(other));
  if (unknown !== undefined) throw faultAt(`${place}.after`, `There is no step ${quote(unknown)}`);
  return {
    ...{ name, kind, formula, endpoint, call: given.call && call, [isOfItem ? 'ifItem' : 'if']: condition },
    ...{ list, max_items: given.max_items, on_error: given.on_error },
    repeat: until && { until, max: given.repeat?.max ?? 1 },
    after: names.filter((other) => reader.needs.has(other) || earlier.includes(other)),
    needs: [...reader.needs],
  };
}
