import type { WorkflowDefinition } from '@sluice/contracts';
import { graphOf } from './graph.js';

/** The graph as JSON text. */
export function run({ json, within }: { json: string; within: string }): string {
  return JSON.stringify(graphOf(JSON.parse(json) as WorkflowDefinition, within));
}
