import { Injectable } from '@nestjs/common';
import { ApiError, badRequest, UsageError, type WorkflowDefinition } from '@sluice/contracts';
import { OutputValidation } from '@sluice/prompts/validation';
import type { Owner } from '@sluice/runtime';
import type { Graph } from './graph.js';
import { Graphs } from './graphs.js';

export const ADMINS: Owner = { department: '' };

/** Checks definitions. It needs no database, so a file can be checked before anything is changed. */
@Injectable()
export class DefinitionChecks {
  constructor(
    private readonly graphs: Graphs,
    private readonly validation: OutputValidation,
  ) {}

  /** Finds every fault that can be found without running it. */
  async check(definition: WorkflowDefinition, owner: Owner, within = ''): Promise<Graph> {
    const graph = await this.graphs.of(JSON.stringify(definition), owner, within);
    const schemas = [
      ['input_schema', definition.input_schema] as const,
      ...graph.steps.map(({ name, wait }) => [`steps.${name}.wait.schema`, wait?.schema] as const),
    ];
    for (const [place, schema] of schemas) {
      const problem = schema && (await this.validation.problemIn(owner, schema));
      if (problem)
        throw badRequest(
          'invalid_workflow',
          `${within}${place}: The JSON Schema cannot be used: ${problem}.`,
          within + place,
        );
    }
    return graph;
  }

  async checkFile(path: string, workflows: Record<string, WorkflowDefinition>): Promise<void> {
    for (const [name, definition] of Object.entries(workflows)) {
      await this.check(definition, ADMINS, `workflows.${name}.`).catch((error: unknown) => {
        throw error instanceof ApiError ? new UsageError(`${path} has a fault at ${error.message}`) : error;
      });
    }
  }
}
