import { asArray, asObject, type InferenceRequest, type JsonObject } from '@sluice/contracts';

/**
 * What a tool can cost:
 * - `client`: the caller runs it, so nothing;
 * - `toolset`: the same, but the provider adds the definitions of its many members to the prompt;
 * - `free`: the upstream runs it for no fee, and then calls the model again;
 * - `lookup`: the same, and its results lengthen the prompt;
 * - `search` and `advisor`: a fee that Sluice can work out;
 * - `unknown`: anything.
 */
export type ToolKind = 'client' | 'toolset' | 'free' | 'lookup' | 'search' | 'advisor' | 'unknown';

/** A tool's settings, wherever its format puts them. */
export type Tool = JsonObject & { type: string };

const KINDS: [ToolKind, RegExp, applies?: (tool: Tool) => boolean][] = [
  ['client', /^(function|custom|namespace|local_shell|(openrouter:)?apply_patch|computer|computer_use(_preview)?)$/],
  ['client', /^(bash|text_editor|computer|memory|wait)_\d+$/],
  ['client', /^shell$/, ({ environment }) => environment == null || asObject(environment).type === 'local'],
  ['client', /^openrouter:bash$/, ({ engine }) => engine == null || engine === 'auto' || engine === 'native'],
  ['client', /^tool_search$/, ({ execution }) => execution === 'client'],
  ['toolset', /^(browser|computer)_toolset_\d+$/],
  // A search among tools finds only those that the request has defined, and that are counted already.
  ['free', /^((openrouter:)?tool_search|tool_search_tool_(regex|bm25)(_\d+)?)$/],
  ['free', /^(openrouter:datetime|programmatic_tool_calling)$/],
  ['lookup', /^openrouter:experimental__search_models$/],
  ['search', /^(openrouter:)?web_(search|fetch)/],
  ['advisor', /^(openrouter:advisor|advisor_\d+)$/, ({ tools }) => asArray(tools).length === 0],
];

export function kindOf(tool: Tool): ToolKind {
  return KINDS.find(([, pattern, applies]) => pattern.test(tool.type) && (applies?.(tool) ?? true))?.[0] ?? 'unknown';
}

/** Every tool that has a type. An item of the input or a message can offer more, and a namespace holds others. */
export function toolsIn({ tools, input, messages }: InferenceRequest): Tool[] {
  const found: Tool[] = [];
  const add = (given: unknown): void => {
    const { type, ...tool } = asObject(given);
    if (typeof type !== 'string') return;
    found.push({ ...tool, ...asObject(tool.parameters), type });
    if (type === 'namespace') asArray(tool.tools).forEach(add);
  };
  asArray(tools).forEach(add);
  for (const items of [input, messages]) for (const item of asArray(items)) asArray(asObject(item).tools).forEach(add);
  return found;
}
