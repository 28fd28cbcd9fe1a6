import { maxTurnsSchema, splitMembers, tryParseJson, validationError } from '@sluice/contracts';
import type { Changes } from '../advance/changes.js';
import type { Problem } from '../advance/endings.js';
import type { ItemId } from '../state/wakeups.js';
import { withTools } from './conversation.js';

/** Stores an agent whose first turn is then due. `json` is what its formula has given. */
export function openAgent(changes: Changes, id: ItemId, json: string): Problem | undefined {
  const given = splitMembers(json);
  const { data: maxTurns, error } = maxTurnsSchema.safeParse(tryParseJson(given.get('turns') ?? ''));
  if (error) return validationError(error.issues, 'agent.max_turns').fault;
  const call = given.get('call') ?? '';
  if (!call.startsWith('{'))
    return { code: 'invalid_request', message: 'agent.call: Expected a request, as an object.' };

  const agent = { request: withTools(call, given.get('tools')), maxTurns };
  changes.setItem({ ...id, state: 'open', details: JSON.stringify({ agent }) });
  const agents = (changes.stateOf(id.step).agents ??= {});
  agents[id.item] = { round: id.round, turn: 0, isDue: true, openTools: 0, saidBytes: 0 };
  return undefined;
}
