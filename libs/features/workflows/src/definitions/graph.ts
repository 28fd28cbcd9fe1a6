import { WORKFLOW_LIMITS, type WorkflowDefinition } from '@sluice/contracts';
import type { Formula } from '../expressions/questions.js';
import { faultAt, type Findings, Reader } from './reader.js';
import { readStep, type Step } from './step.js';

/** A definition that has been checked. */
export interface Graph extends Findings {
  /** Each comes after those that it waits for. */
  steps: Step[];
  output: { formula: Formula; needs: string[] };
}

export function noFindings(): Findings {
  return { reads: [], schemas: [], services: [], collections: [], reviewers: [], warnings: [] };
}

function inOrder(steps: Step[], within: string): Step[] {
  const ordered = new Set<Step>();
  const visit = (step: Step, path: string[]): void => {
    if (path.includes(step.name)) {
      const circle = [...path.slice(path.indexOf(step.name)), step.name].join(' → ');
      throw faultAt(`${within}steps.${step.name}`, `These steps wait for each other in a circle: ${circle}`);
    }
    if (ordered.has(step)) return;
    for (const other of steps) if (step.after.includes(other.name)) visit(other, [...path, step.name]);
    ordered.add(step);
  };
  for (const step of steps) visit(step, []);
  return [...ordered];
}

export function mostRoundsOf({ max_items: items = 1, repeat, agent }: Step): number {
  return items * (repeat?.max ?? 1) * (agent?.maxTurns ?? 1);
}

export function assertDefinitionFits(json: string, within: string): void {
  if (json.length > WORKFLOW_LIMITS.definitionBytes)
    throw faultAt(`${within}steps`, `A definition may have at most ${WORKFLOW_LIMITS.definitionBytes / 1024} kB`);
}

/**
 * Throws an error that names the place of the first fault. `within` is the field that holds the definition, with its dot.
 * An expression's type can double with each link of a chain, so a server calls this only in a helper.
 */
export function graphOf(definition: WorkflowDefinition, within = ''): Graph {
  assertDefinitionFits(JSON.stringify(definition), within);
  const names = Object.keys(definition.steps);
  const findings = noFindings();
  if (definition.input_schema) findings.schemas.push([`${within}input_schema`, definition.input_schema]);
  const steps = Object.entries(definition.steps).map(([name, given]) =>
    readStep(name, given, new Reader(definition, findings, name), names, `${within}steps.${name.slice(0, 100)}`),
  );
  if (steps.reduce((count, step) => count + mostRoundsOf(step), 0) > WORKFLOW_LIMITS.turns)
    throw faultAt(
      `${within}steps`,
      `The items, rounds and turns of all steps may multiply to at most ${WORKFLOW_LIMITS.turns}`,
    );

  const reader = new Reader(definition, findings);
  const formula = reader.value(definition.output ?? `steps['${names.at(-1) ?? ''}']`, `${within}output`, {});
  return { ...findings, steps: inOrder(steps, within), output: { formula, needs: [...reader.needs] } };
}
