import { Injectable } from '@nestjs/common';
import { ApiError, UsageError, type WorkflowDefinition } from '@sluice/contracts';
import { OutputValidation } from '@sluice/prompts/validation';
import type { Owner } from '@sluice/runtime';
import type { Graph } from './graph.js';
import { Graphs } from './graphs.js';
import { faultAt } from './reader.js';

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
    for (const [place, schema] of graph.schemas) {
      const problem = await this.validation.problemIn(owner, schema);
      if (problem) throw faultAt(place, `The JSON Schema cannot be used: ${problem}`);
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
