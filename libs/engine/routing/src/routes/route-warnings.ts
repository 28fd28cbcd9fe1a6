import { type Condition, quote, type RouteDefinition } from '@sluice/contracts';
import { modelsIn } from './route-models.js';

function faultOf(when: Condition): string | undefined {
  const { min_input_tokens: leastTokens = 0, max_input_tokens: mostTokens = Infinity } = when;
  const { min_turns: leastTurns = 0, max_turns: mostTurns = Infinity } = when;
  if (leastTokens > mostTokens)
    return `can never match: no request has at least ${leastTokens} input tokens and at most ${mostTokens}`;
  if (leastTurns > mostTurns)
    return `can never match: no request has at least ${leastTurns} turns and at most ${mostTurns}`;
  const narrows = Object.entries(when).some(([name, value]) => !(name.startsWith('min_') && value === 0));
  return narrows
    ? undefined
    : "has no condition, so it takes every request. The route's own models and later rules are never used";
}

/** What can be saved, but can hardly be meant. `outputsOf` gives nothing for a model of which that is unknown. */
export function routeWarnings(route: RouteDefinition, outputsOf: (model: string) => string[]): string[] {
  const ofRules = (route.rules ?? []).flatMap(({ name, when }, index) => {
    const fault = faultOf(when);
    return fault ? `Rule ${name === undefined ? index + 1 : quote(name)} ${fault}.` : [];
  });
  const [first = '', ...others] = modelsIn(route);
  const wanted = outputsOf(first);
  const ofModels = others.flatMap((model) => {
    const outputs = outputsOf(model);
    const isAlike = wanted.length === 0 || outputs.length === 0 || outputs.some((kind) => wanted.includes(kind));
    return isAlike
      ? []
      : `${quote(model)} gives ${outputs.join(' or ')}, so it cannot stand in for ${quote(first)}, which gives ${wanted.join(' or ')}.`;
  });
  return [...ofRules, ...ofModels];
}
