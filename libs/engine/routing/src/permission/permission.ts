import { ApiError, fault, type InferenceRequest, isText, quote } from '@sluice/contracts';
import { kindOf, toolsIn } from '../pricing/index.js';
import { type ModelList, STEERING_SUFFIX } from '../catalogue/model-list.js';

const SEARCH_PLUGINS = ['web', 'web-fetch'];
const SEARCHES_ALREADY = /^~?perplexity\/|:online(:|$)/;
/** The settings of a tool or plugin that name a model which it runs. */
const NAMES_A_MODEL = /^(model|\w+_model|analysis_models)$/;

/** A name is allowed if every list has it, or the route through which it is reached. */
export function isAllowed(allowLists: string[][], modelId: string, routeId?: string): boolean {
  // `:online` buys searches, so it needs an entry of its own.
  const names = [modelId, modelId.endsWith(':online') ? modelId : modelId.replace(STEERING_SUFFIX, '')];
  const fits = (entry: string): boolean =>
    entry === routeId ||
    names.some((name) =>
      entry.endsWith('*') ? name.startsWith(entry.slice(0, -1)) : name === entry || name === `openai/${entry}`,
    );
  return allowLists.every((list) => list.some(fits));
}

function notAllowed(name: string, param: string, why = ''): ApiError {
  const message = `${why}${quote(name)} is not among the models that this key and its department may use. GET /v1/models lists those.`;
  return new ApiError(fault(403, 'model_not_allowed', message, param));
}

function pluginsIn({ plugins }: InferenceRequest): NonNullable<InferenceRequest['plugins']> {
  return (plugins ?? []).filter(({ enabled }) => enabled !== false);
}

function searchFieldIn(request: InferenceRequest): string | undefined {
  if (request.web_search_options != null) return 'web_search_options';
  if (pluginsIn(request).some(({ id }) => SEARCH_PLUGINS.includes(id))) return 'plugins';
  return toolsIn(request).some((tool) => kindOf(tool) === 'search') ? 'tools' : undefined;
}

/** Judges the models of one request by a caller's allow-lists. A rule binds a thing however the request spells it. */
export class Permission {
  private readonly searchField: string | undefined;

  constructor(
    private readonly request: InferenceRequest,
    private readonly allowLists: string[][],
    private readonly catalogue: ModelList,
  ) {
    this.searchField = allowLists.length > 0 ? searchFieldIn(request) : undefined;
  }

  /** Undefined if the model may answer. `param` is the field that names it. */
  refusalOf(modelId: string, param: string, routeId?: string): ApiError | undefined {
    if (this.allowLists.length === 0) return undefined;
    const base = modelId.replace(STEERING_SUFFIX, '');
    const variants: [name: string, field: string][] = [];
    if (this.searchField && !SEARCHES_ALREADY.test(modelId)) variants.push([`${base}:online`, this.searchField]);
    if (this.request.speed === 'fast' && this.catalogue.find(`${base}-fast`)) variants.push([`${base}-fast`, 'speed']);
    // A route's entry allows only what the route itself names.
    const refused = variants.find(([name]) => !isAllowed(this.allowLists, name));
    if (variants.length > 0 && !refused) return undefined;
    if (!isAllowed(this.allowLists, modelId, routeId)) return notAllowed(routeId ?? modelId, param);
    return (
      refused &&
      notAllowed(...refused, `With what it asks for in ${refused[1]}, this request counts as one to another model: `)
    );
  }

  /** A server tool or a plugin can run models of its own. */
  assertHelpersAllowed(): void {
    if (this.allowLists.length === 0) return;
    const tools = toolsIn(this.request).filter((tool) => kindOf(tool) !== 'client');
    for (const [param, helpers] of Object.entries({ tools, plugins: pluginsIn(this.request) })) {
      const settings = helpers.flatMap((helper) => Object.entries(helper));
      const names = settings.flatMap(([setting, value]) => (NAMES_A_MODEL.test(setting) ? value : [])).filter(isText);
      const refused = names.find((name) => !isAllowed(this.allowLists, this.catalogue.find(name)?.id ?? name));
      if (refused !== undefined) throw notAllowed(refused, param);
    }
  }
}
