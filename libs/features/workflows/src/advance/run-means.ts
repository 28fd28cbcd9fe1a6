import { Injectable } from '@nestjs/common';
import { Database } from '@sluice/database';
import { Directory } from '@sluice/identity';
import { OutputValidation } from '@sluice/prompts/validation';
import { Evaluators } from '../expressions/evaluators.js';
import type { Evaluation, Reply } from '../expressions/questions.js';
import { readEarlyInputs } from '../state/run-items.js';
import { readValues } from '../state/run-values.js';
import type { Changes } from './changes.js';
import type { Means } from './means.js';
import type { Room } from './room.js';
import { StepCalls } from './step-calls.js';

/** Gives an advance its means. */
@Injectable()
export class RunMeans {
  constructor(
    private readonly database: Database,
    private readonly evaluators: Evaluators,
    private readonly calls: StepCalls,
    private readonly directory: Directory,
    private readonly validation: OutputValidation,
  ) {}

  for(changes: Changes, room: Room): Means {
    const { run } = changes;
    const reviewers = new Map<string, Promise<string[]>>();
    const means: Means = {
      ...room,
      evaluate: (step, needs, evaluations) => this.evaluate(changes, step, needs, evaluations),
      prepare: (endpoint, calls, roomBytes) => this.calls.prepare(changes, endpoint, calls, roomBytes),
      earlyInputs: async (ids) => (run.earlyInputs > 0 ? readEarlyInputs(this.database, run.id, ids) : new Map()),
      reviewersAmong: (spellings) => {
        const key = spellings.join('\n');
        const found = reviewers.get(key) ?? this.directory.enabledAmong(spellings);
        reviewers.set(key, found);
        return found;
      },
      problemIn: (schema, json) => this.validation.problemIn(run, schema, json),
    };
    return means;
  }

  /** The values are read one by one, as the helper asks for them, since together they may not fit in a worker. */
  private evaluate({ run, values }: Changes, step: string, needs: string[], evaluations: Evaluation[]): Promise<Reply> {
    const { database } = this;
    async function* read(name: string): AsyncGenerator<Buffer> {
      const json = values.get(name) ?? (await readValues(database, run.id, [name])).get(name);
      if (json === undefined) throw new Error('A value of the run is missing');
      yield Buffer.from(json);
    }
    const uncommitted = needs.filter((name) => values.has(name));
    return this.evaluators.evaluate({ runId: run.id, step, needs, uncommitted, evaluations }, { owner: run, read });
  }
}
