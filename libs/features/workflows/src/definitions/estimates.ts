import { Injectable } from '@nestjs/common';
import { ANY_FILE_ID, type Caller, formatUsd, largest, type Nanos, type RunEstimate, sum } from '@sluice/contracts';
import { ADAPTERS } from '@sluice/endpoints';
import { LIKELY_BYTES_PER_TOKEN } from '@sluice/routing/pricing';
import { Prompts } from '@sluice/prompts';
import { Planner, type Routing } from '@sluice/routing';
import { yieldIfDue } from '@sluice/runtime';
import { mapTexts, splitHoles } from '../expressions/holes.js';
import { type Graph, mostRoundsOf, type Step } from './graph.js';

/** For a model that states no context. */
const MOST_PADDING = 2 ** 21;

/** A file that an expression names can have any number of pages. */
function withAnyFiles(call: object): unknown {
  return JSON.parse(JSON.stringify(call), (name, value: unknown) =>
    name === 'file_id' && String(value).includes('{{') ? ANY_FILE_ID : value,
  );
}

/** Works out the most that a run can cost, from the maxima that its steps declare. */
@Injectable()
export class Estimates {
  constructor(
    private readonly prompts: Prompts,
    private readonly planner: Planner,
  ) {}

  async of({ steps }: Graph, caller: Caller): Promise<RunEstimate> {
    const calls: { name: string; count: number; nanos: Nanos | undefined }[] = [];
    for (const step of steps.filter(({ call }) => call)) {
      const [count, holdNanos] = [mostRoundsOf(step), await this.holdOf(step, caller)];
      calls.push({ name: step.name, count, nanos: holdNanos === undefined ? undefined : holdNanos * BigInt(count) });
      await yieldIfDue();
    }
    const viewOf = (some: typeof calls): RunEstimate['steps'][string] => ({
      most_calls: some.reduce((total, { count }) => total + count, 0),
      worst_case_usd: some.some(({ nanos }) => nanos === undefined)
        ? null
        : formatUsd(sum(some.map(({ nanos = 0n }) => nanos))),
    });
    return {
      object: 'run.estimate',
      ...viewOf(calls),
      steps: Object.fromEntries(calls.map((call) => [call.name, viewOf([call])])),
    };
  }

  /** An expression's text can be of any length, so a call that has one is held for the whole context of its dearest model. */
  private async holdOf({ name, endpoint, call = {} }: Step, caller: Caller): Promise<Nanos | undefined> {
    const hasHoles = (value: unknown): boolean => JSON.stringify(value ?? null).includes('{{');
    const isChosenLater = hasHoles([
      call.model,
      call.models,
      call.template,
      call.max_tokens,
      call.max_output_tokens,
      call.max_completion_tokens,
    ]);
    if (isChosenLater || (hasHoles(call) && !ADAPTERS[endpoint].writing)) return undefined;

    const routingWith = async (padding: number, paddingBytes = 0): Promise<Routing> => {
      let left = padding;
      const body = mapTexts(withAnyFiles(call), (text) => {
        if (!text.includes('{{')) return text;
        const filler = 'x '.repeat(left / 2 + 1);
        left = 0;
        return (
          splitHoles(text)
            .filter((_, place) => place % 2 === 0)
            .join('') + filler
        );
      });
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
    const routings = hasHoles(call) ? [short, await routingWith(spelt, padding - spelt)] : [short];
    return largest(
      ...routings.flatMap((routing) =>
        routing.chain.map((model) => this.planner.planIfPossible(routing, model)?.holdNanos ?? 0n),
      ),
    );
  }
}
