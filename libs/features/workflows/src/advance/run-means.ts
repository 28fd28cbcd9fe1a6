import { Injectable } from '@nestjs/common';
import { Standings } from '@sluice/budgets';
import { CollectionSearch, filterTextIn } from '@sluice/collections';
import { type Reach, stepSearchSchema, validate } from '@sluice/contracts';
import { Database } from '@sluice/database';
import { Directory, KeyHolders } from '@sluice/identity';
import { OutputValidation } from '@sluice/prompts/validation';
import { hasDone, readConversation } from '../agents/parts.js';
import { CHAT } from '../definitions/agent.js';
import { Evaluators } from '../expressions/evaluators.js';
import type { Evaluation, Reply } from '../expressions/questions.js';
import { readEarlyInputs } from '../state/run-items.js';
import { readValues } from '../state/run-values.js';
import type { ItemId } from '../state/wakeups.js';
import type { Changes } from './changes.js';
import type { Means } from './means.js';
import type { Room } from './room.js';
import { type Call, type CallOptions, faultIn, type PreparedCall, StepCalls } from './step-calls.js';

function once<Value>(read: () => Promise<Value>): () => Promise<Value> {
  let known: Promise<Value> | undefined;
  return () => (known ??= read());
}

/** Gives an advance its means. */
@Injectable()
export class RunMeans {
  constructor(
    private readonly database: Database,
    private readonly evaluators: Evaluators,
    private readonly calls: StepCalls,
    private readonly collections: CollectionSearch,
    private readonly standings: Standings,
    private readonly keys: KeyHolders,
    private readonly directory: Directory,
    private readonly validation: OutputValidation,
  ) {}

  for(changes: Changes, room: Room): Means {
    const { run } = changes;
    const reach = once(() => this.keys.reachOfWork(run));
    const reviewers = new Map<string, Promise<string[]>>();
    const means: Means = {
      ...room,
      evaluate: (step, needs, evaluations) => this.evaluate(changes, step, needs, evaluations),
      prepare: async (endpoint, calls, roomBytes) =>
        calls.length === 0 ? [] : this.calls.prepare(changes, calls, { endpoint, reach: await reach(), roomBytes }),
      prepareTurn: async (call, withQuote) =>
        this.prepareOne(changes, call, { endpoint: CHAT, reach: await reach(), withQuote }),
      prepareSearch: async (id, json) => this.prepareSearch(changes, id, json, await reach()),
      search: ({ collectionId, ...options }, result) =>
        this.collections.nearest(collectionId, result, options, run).catch(faultIn),
      readConversation: (agent, turn) => readConversation(this.database, run.id, agent, turn),
      runThatHasDone: async (id, call) =>
        run.rerunOf !== null && (await hasDone(this.database, run.rerunOf, id, call)) ? run.rerunOf : undefined,
      unspentNanos: once(async () => {
        const [cap] = await this.standings.hardOf(this.database, [{ scope: 'batch', subject: run.id }]);
        return cap && cap.limitNanos - cap.spentNanos;
      }),
      earlyInputs: async (ids) => (run.earlyInputs > 0 ? readEarlyInputs(this.database, run.id, ids) : new Map()),
      reviewersAmong: (spellings) => {
        const key = spellings.join('\n');
        const found = reviewers.get(key) ?? this.directory.enabledAmong(spellings);
        reviewers.set(key, found);
        return found;
      },
      check: (schema, json) => this.validation.check(run, schema, json),
    };
    return means;
  }

  private async prepareOne(changes: Changes, call: Call, options: CallOptions): Promise<PreparedCall> {
    const [prepared] = await this.calls.prepare(changes, [call], options);
    if (!prepared) throw new Error('A call was not prepared');
    return prepared;
  }

  private async prepareSearch(
    changes: Changes,
    id: ItemId,
    json: string,
    reach: Reach,
  ): ReturnType<Means['prepareSearch']> {
    try {
      const { collection, query, limit } = validate(stepSearchSchema, JSON.parse(json), 'search');
      const filterText = filterTextIn(json);
      const { collectionId, requestText } = await this.collections.plan(collection, query, changes.run, reach);
      const call = await this.prepareOne(changes, { ...id, requestText }, { endpoint: '/v1/embeddings', reach });
      return { ...call, search: { collectionId, limit, filterText } };
    } catch (error) {
      return { ...id, bytes: json.length, fault: faultIn(error) };
    }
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
