import {
  type Endpoint,
  ENDPOINTS,
  type JsonObject,
  quote,
  type StepDefinition,
  stepNameSchema,
  validate,
} from '@sluice/contracts';
import { z } from 'zod';
import { parseExpression } from '../expressions/language.js';
import type { Formula } from '../expressions/questions.js';
import { type Action, readAction } from './actions.js';
import { type Agent, CHAT, readAgent } from './agent.js';
import { faultAt, type Reader, sourceOf } from './reader.js';
import { warningInCall } from './warnings.js';

/** A step that has been checked. */
export interface Step extends Action, Pick<StepDefinition, 'max_items' | 'on_error'> {
  name: string;
  endpoint: Endpoint;
  /** The request as it is written. */
  call?: JsonObject;
  agent?: Agent;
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
  const { endpoint: inCall, ...call } = given.call ?? given.agent?.call ?? {};
  const endpoint = validate(z.enum(ENDPOINTS).default(CHAT), given.endpoint ?? inCall, `${place}.endpoint`);
  if (call.stream === true) throw faultAt(`${place}${given.agent ? '.agent' : ''}.call.stream`, 'A step cannot stream');
  if (given.agent && endpoint !== CHAT)
    throw faultAt(`${place}.endpoint`, `An agent calls ${CHAT}, which serves every model`);

  const locals = { hasItem: given.for_each !== undefined, hasRound: given.repeat !== undefined };
  const isOfItem = locals.hasItem && given.if !== undefined && !standsAlone(given.if);
  const condition = reader.condition(given.if, `${place}.if`, { hasItem: isOfItem });
  const list = reader.list(given.for_each, `${place}.for_each`);
  const until = reader.condition(given.repeat?.until, `${place}.repeat.until`, locals);
  const at = { reader, place, locals };
  const action: Action = given.agent
    ? { kind: 'agent', ...readAgent({ ...given.agent, call }, { ...at, place: `${place}.agent` }) }
    : given.call
      ? {
          kind: 'call',
          formula: reader.template(call, `${place}.call`, locals, (hole) => warningInCall(endpoint, hole)),
        }
      : readAction(given, at);

  const earlier = [given.after ?? []].flat();
  const unknown = earlier.find((other) => !names.includes(other));
  if (unknown !== undefined) throw faultAt(`${place}.after`, `There is no step ${quote(unknown)}`);
  return {
    ...{
      name,
      ...action,
      endpoint,
      call: (given.call ?? given.agent) && call,
      [isOfItem ? 'ifItem' : 'if']: condition,
    },
    ...{ list, max_items: given.max_items, on_error: given.on_error },
    repeat: until && { until, max: given.repeat?.max ?? 1 },
    after: names.filter((other) => reader.needs.has(other) || earlier.includes(other)),
    needs: [...reader.needs],
  };
}
