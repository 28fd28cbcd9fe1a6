import type { RouteDefinition } from '@sluice/contracts';

export function modelsByField({ models, rules = [], split = [], shadow }: RouteDefinition): Record<string, string[]> {
  return {
    models,
    rules: rules.flatMap((rule) => rule.models),
    split: split.map(({ model }) => model),
    shadow: shadow ? [shadow.model] : [],
  };
}

export function modelsIn(definition: RouteDefinition): string[] {
  return [...new Set(Object.values(modelsByField(definition)).flat())];
}
