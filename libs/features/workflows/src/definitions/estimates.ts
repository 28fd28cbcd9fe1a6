import { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import { CollectionSearch } from '@sluice/collections';
import {
  ANY_FILE_ID,
  asObject,
  type Caller,
  collectionSearchSchema,
  formatUsd,
  type JsonObject,
  type Lane,
  largest,
  type Nanos,
  type Reach,
  type RunEstimate,
  sum,
  withWarnings,
  WORKFLOW_LIMITS,
} from '@sluice/contracts';
import { ADAPTERS } from '@sluice/endpoints';
import { worstAwayNanos, worstDirectNanos } from '@sluice/jobs';
import { LIKELY_BYTES_PER_TOKEN } from '@sluice/routing/pricing';
import { Prompts } from '@sluice/prompts';
import { LanePlanner, Planner, type Routing } from '@sluice/routing';
import { yieldIfDue } from '@sluice/runtime';
import { Evaluators } from '../expressions/evaluators.js';
import { hasExpr, isComputed, mapTemplate, splitHoles } from '../expressions/holes.js';
import { INPUT } from '../expressions/questions.js';
import type { Action } from './actions.js';
import { type Graph, mostRoundsOf } from './graph.js';
import type { Step } from './step.js';

const LONGEST_QUERY = '€'.repeat(collectionSearchSchema.shape.query.maxLength ?? 0);

/** For a model that states no context. */
const MOST_PADDING = 2 ** 21;

/** A file that an expression names can have any number of pages. */
function withAnyFiles(call: object): unknown {
  return JSON.parse(JSON.stringify(call), (name, value: unknown) =>
    name === 'file_id' && isComputed(value) ? ANY_FILE_ID : value,
  );
}

/** Fields that bear on no price. */
const SAMPLING = ['temperature', 'top_p', 'top_k', 'seed', 'stop', 'frequency_penalty', 'presence_penalty'];

/** A prompt that is worked out counts as a text of any length. Undefined if a `$expr` stands anywhere else. */
function withHolesForExprs(call: unknown): JsonObject | undefined {
  const fields = Object.entries(asObject(call)).filter(([name, value]) => !SAMPLING.includes(name) || !hasExpr(value));
  const expression = (source: string, path: string): unknown => {
    if (path === '.messages') return [{ role: 'user', content: '{{0}}' }];
    return /^\.(input|system|instructions|variables\.\w+)$|\.(content|text)$/.test(path) ? '{{0}}' : { $expr: source };
  };
  const changed = mapTemplate(Object.fromEntries(fields), { expression });
  return hasExpr(changed) ? undefined : asObject(changed);
}

/** After this long, the other lists count as long as they may be. */
const MOST_EVALUATING_MS = 3000;

interface Calls {
  name: string;
  count: number;
  nanos: Nanos | undefined;
}

export interface Asked {
  caller: Caller;
  reach: Reach;
  lane: Lane | null | undefined;
  inputText: string | undefined;
}

/** Works out the most that a run can cost, from its input's lists and the maxima that its steps declare. */
@Injectable()
export class Estimates {
  constructor(
    private readonly prompts: Prompts,
    private readonly planner: Planner,
    private readonly lanes: LanePlanner,
    private readonly collections: CollectionSearch,
    private readonly evaluators: Evaluators,
  ) {}

  async of({ steps, warnings }: Graph, asked: Asked): Promise<RunEstimate> {
    const calling = steps.filter(({ call, kind }) => call !== undefined || kind === 'search');
    const lengths = await this.lengthsOf(calling, asked);
    const calls: Calls[] = [];
    for (const step of calling) {
      const count = Math.min(
        mostRoundsOf(step),
        mostRoundsOf({ ...step, max_items: lengths.get(step.name) ?? Infinity }),
      );
      const own = step.kind === 'search' ? await this.ofSearch(step, step, asked) : await this.holdOf(step, asked);
      calls.push({ name: step.name, count, nanos: own === undefined ? undefined : own * BigInt(count) });
      const searches = step.agent?.tools.filter(({ kind }) => kind === 'search') ?? [];
      if (searches.length > 0) calls.push(await this.ofTools(step, searches, count, asked));
      await yieldIfDue();
    }
    const viewOf = (some: typeof calls): RunEstimate['steps'][string] => ({
      most_calls: some.reduce((total, { count }) => total + count, 0),
      worst_case_usd: some.some(({ nanos }) => nanos === undefined)
        ? null
        : formatUsd(sum(some.map(({ nanos = 0n }) => nanos))),
    });
    const ofSteps = Object.fromEntries(
      Array.from(
        Map.groupBy(calls, ({ name }) => name),
        ([name, own]) => [name, viewOf(own)],
      ),
    );
    return withWarnings(
      { object: 'run.estimate', ...viewOf(calls), steps: ofSteps },
      warnings.map(({ message }) => message),
    );
  }

  /** Each of an agent's turns can ask for as many searches as it may have tool calls. */
  private async ofTools(step: Step, searches: Action[], turns: number, asked: Asked): Promise<Calls> {
    const count = turns * WORKFLOW_LIMITS.agent.callsPerTurn;
    const holds: (Nanos | undefined)[] = [];
    for (const search of searches) holds.push(await this.ofSearch(step, search, asked));
    const known = holds.filter((nanos) => nanos !== undefined);
    return {
      name: step.name,
      count,
      nanos: known.length < holds.length ? undefined : largest(...known) * BigInt(count),
    };
  }

  /** For a query of the greatest length. */
  private async ofSearch({ name }: Step, { collection }: Action, asked: Asked): Promise<Nanos | undefined> {
    if (collection === undefined) return undefined;
    const { requestText } = await this.collections.plan(collection, LONGEST_QUERY, asked.caller, asked.reach);
    return this.holdOf({ name, endpoint: '/v1/embeddings', call: asObject(JSON.parse(requestText)) }, asked);
  }

  /** An expression's text can be of any length, so a call that has one is held for the whole context of its dearest model. */
  private async holdOf(
    { name, endpoint, call: given = {}, agent }: Pick<Step, 'name' | 'endpoint' | 'call' | 'agent'>,
    { caller, lane }: Asked,
  ): Promise<Nanos | undefined> {
    const call = withHolesForExprs(withAnyFiles(given));
    const isChosenLater = isComputed([
      given.model,
      given.models,
      given.template,
      given.max_tokens,
      given.max_output_tokens,
      given.max_completion_tokens,
    ]);
    if (!call || isChosenLater || (isComputed(call) && !ADAPTERS[endpoint].writing)) return undefined;

    const routingWith = async (padding: number, paddingBytes = 0): Promise<Routing> => {
      let left = padding;
      const text = (whole: string): string => {
        if (!whole.includes('{{')) return whole;
        const filler = 'x '.repeat(left / 2 + 1);
        left = 0;
        return (
          splitHoles(whole)
            .filter((_, place) => place % 2 === 0)
            .join('') + filler
        );
      };
      const body = mapTemplate(call, { text });
      const prompt = await this.prompts.prepare(
        {
          endpoint,
          body,
          bodyText: JSON.stringify(body),
          within: `steps.${name}.call`,
        },
        caller.department,
      );
      return (await this.planner.preview({ ...prompt, caller, paddingBytes })).routing;
    };
    const short = await routingWith(0);
    if (this.planner.plan(short).hold.unbounded) return undefined;
    const padding = Math.min(
      Math.max(...short.chain.map(({ contextTokens }) => contextTokens ?? Infinity)),
      MOST_PADDING,
    );
    // Only as much is spelt out as it takes for a long system prompt to be marked for the cache. The rest is a number.
    const spelt = Math.min(padding, (short.route?.prompt_cache?.min_tokens ?? 0) * LIKELY_BYTES_PER_TOKEN);
    // A route's rules may give a long request other models.
    const routings = isComputed(call) ? [short, await routingWith(spelt, padding - spelt)] : [short];
    // Its conversation can grow to any length.
    if (agent) routings.push(await routingWith(0, padding));
    const worstOf = async (routing: Routing): Promise<Nanos> => {
      const plan = this.planner.plan(routing);
      const isEconomy = (lane ?? this.lanes.defaultLane(routing)) === 'economy';
      const planned = isEconomy ? await this.lanes.plan(routing, plan, Infinity) : undefined;
      return worstDirectNanos(this.planner, routing, plan) + worstAwayNanos(planned);
    };
    return largest(...(await Promise.all(routings.map(worstOf))));
  }

  /** The lengths of the lists that follow from the input alone, by step. */
  private async lengthsOf(steps: Step[], { caller, inputText }: Asked): Promise<Map<string, number>> {
    const lengths = new Map<string, number>();
    if (inputText === undefined) return lengths;
    const read = (): AsyncIterable<Buffer> => Readable.from([Buffer.from(inputText)]);
    let spentMs = 0;
    for (const { name, list } of steps) {
      if (list === undefined || /\bsteps\b/.test(list.source) || spentMs > MOST_EVALUATING_MS) continue;
      const question = { runId: '', step: name, needs: [INPUT], uncommitted: [INPUT], evaluations: [list] };
      const began = performance.now();
      const [result] = (await this.evaluators.evaluate(question, { owner: caller, read })).results;
      spentMs += performance.now() - began;
      if (result && !result.error && result.count !== undefined) lengths.set(name, result.count);
    }
    return lengths;
  }
}
