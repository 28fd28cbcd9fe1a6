import type { PricingSettings } from '@sluice/config';
import {
  asArray,
  asObject,
  badRequest,
  type InferenceRequest,
  type JsonObject,
  type Nanos,
  parseUsd,
  quote,
} from '@sluice/contracts';
import { kindOf, toolsIn } from './tool-kinds.js';

/** OpenRouter runs at most this many server-side steps for one request. */
const MAX_STEPS = 30;
/** The search allowance is for this many results, which is the upstream's default. */
const RESULTS_PER_SEARCH = 5;
const MAX_RESULTS = 1000;
const MAX_TOKENS = 1e7;

/** These cost nothing, or only choose a model, whose rates `max_price` binds. */
const FREE_PLUGINS = [
  'file-parser',
  'moderation',
  'response-healing',
  'context-compression',
  'auto-router',
  'auto-beta-router',
  'pareto-router',
];

const TOOLSET_TOKENS = 10_000;

/** The most that one use of a tool can do. */
export interface ToolUse {
  searches: number;
  /** What it adds to the prompt. */
  tokens: number;
  advisor?: { model: unknown; maxOutputTokens: number | undefined };
}

/** The model calls a server tool, and then reads everything again, until a condition stops it. */
export interface ToolLoop {
  tools: ToolUse[];
  steps: number;
  /** More than the steps, if the tools' own limits allow several uses in one. */
  uses: number;
  /** No step begins once the loop has cost more than this. */
  spendNanos: Nanos;
}

/** The work that the upstream may do by itself for one request. */
export interface ServerWork {
  /** What is done once, before the model's first turn. */
  searches: number;
  addedTokens: number;
  feeNanos: Nanos;
  loop: ToolLoop | undefined;
}

/** Throws for a tool or plugin whose cost has no bound. */
export function boundServerWork(
  request: InferenceRequest,
  modelIds: string[],
  allowances: PricingSettings,
): ServerWork {
  const work: ServerWork = { searches: 0, addedTokens: 0, feeNanos: 0n, loop: undefined };
  const searchFirst = (options: JsonObject, uses: number): void => {
    const { searches, tokens } = searchOf(options, allowances);
    work.searches += uses * searches;
    work.addedTokens += uses * tokens;
  };
  // Perplexity's models search whether or not they are asked to.
  if (request.web_search_options != null || modelIds.some((id) => /^~?perplexity\/|:online(:|$)/.test(id)))
    searchFirst({}, 1);

  for (const plugin of request.plugins ?? []) {
    if (plugin.enabled === false || FREE_PLUGINS.includes(plugin.id)) continue;
    if (plugin.id === 'web' || plugin.id === 'web-fetch') searchFirst(plugin, count(plugin.max_uses, MAX_STEPS) ?? 1);
    else work.feeNanos += allowedFee(plugin.id, 'plugins', allowances);
  }

  const tools: ToolUse[] = [];
  const limits: (number | undefined)[] = [];
  for (const tool of toolsIn(request)) {
    const kind = kindOf(tool);
    if (kind === 'toolset') work.addedTokens += TOOLSET_TOKENS;
    if (kind === 'client' || kind === 'toolset') continue;
    limits.push(count(tool.max_uses, MAX_STEPS));
    if (kind === 'search') {
      tools.push(searchOf(tool, allowances));
    } else if (kind === 'advisor') {
      const maxOutputTokens = count(tool.max_completion_tokens ?? tool.max_tokens, MAX_TOKENS);
      tools.push({ searches: 0, tokens: 0, advisor: { model: tool.model, maxOutputTokens } });
    } else {
      tools.push({ searches: 0, tokens: kind === 'lookup' ? allowances.search_tokens : 0 });
      if (kind === 'unknown' || Object.hasOwn(allowances.server_tool_fees_usd, tool.type))
        work.feeNanos += allowedFee(tool.type, 'tools', allowances);
    }
  }
  if (tools.length > 0) work.loop = { tools, ...loopLimits(request, limits, allowances) };
  return work;
}

/** The caller's own limits where it gave any, and otherwise the admin's. */
function loopLimits(
  request: InferenceRequest,
  toolLimits: (number | undefined)[],
  allowances: PricingSettings,
): Omit<ToolLoop, 'tools'> {
  const condition = (type: string): JsonObject =>
    asObject(asArray(request.stop_server_tools_when).find((one) => asObject(one).type === type));
  const usesWith = (byDefault: number): number =>
    Math.min(
      toolLimits.reduce<number>((sum, limit) => sum + (limit ?? byDefault), 0),
      MAX_STEPS,
    );
  const spendNanos = parseUsd(condition('max_cost').max_cost_in_dollars, 'nearest');
  const steps =
    count(condition('step_count_is').step_count, MAX_STEPS) ??
    count(request.max_tool_calls, MAX_STEPS) ??
    usesWith(spendNanos === undefined ? allowances.server_tool_uses : MAX_STEPS);
  return { steps, uses: Math.max(steps, usesWith(0)), spendNanos: spendNanos ?? allowances.server_tool_spend_usd };
}

/** The conditions that make OpenRouter keep to a loop's limits. The first that is met ends it, so a caller's own stay. */
export function stopConditions({ stop_server_tools_when: own }: InferenceRequest, loop: ToolLoop): unknown[] {
  return [
    ...asArray(own),
    { type: 'step_count_is', step_count: loop.steps },
    { type: 'max_cost', max_cost_in_dollars: Number(loop.spendNanos) / 1e9 },
  ];
}

function searchOf(options: JsonObject, { search_tokens: usualTokens }: PricingSettings): ToolUse {
  const results = Math.max(count(options.max_results, MAX_RESULTS) ?? 0, RESULTS_PER_SEARCH);
  const askedTokens = Math.max(
    count(options.max_content_tokens, MAX_TOKENS) ?? 0,
    results * (count(options.max_characters, MAX_TOKENS) ?? 0),
  );
  const searches = results / RESULTS_PER_SEARCH;
  return { searches: Math.ceil(searches), tokens: Math.max(Math.ceil(usualTokens * searches), askedTokens) };
}

function allowedFee(name: string, param: string, { server_tool_fees_usd: fees }: PricingSettings): Nanos {
  if (Object.hasOwn(fees, name)) return fees[name] ?? 0n;
  throw badRequest(
    'unbounded_cost',
    `Sluice cannot bound the cost of ${quote(name)}. Remove it from ${param}, or ask an admin to give it an allowance in pricing.server_tool_fees_usd.`,
    param,
  );
}

function count(value: unknown, max: number): number | undefined {
  return typeof value === 'number' && value >= 1 ? Math.min(Math.ceil(value), max) : undefined;
}
