// An operation's id is the name of its method in generated clients, so one that has been released must stay. It is made from
// the method and the path alone, and so follows no renaming in the code.
import type { OpenAPIObject } from '@nestjs/swagger';

/** Where the rule would give a poor name, or another operation's. */
const EXCEPTIONS: Record<string, string> = {
  'POST /v1/messages/count_tokens': 'countMessageTokens',
  'POST /v1/responses/input_tokens': 'countResponseTokens',
  'POST /admin/v1/keys/{id}/estimate': 'adminEstimateKeyBatch',
  'POST /admin/v1/sign-in/login': 'adminStartLogin',
  'POST /admin/v1/sign-in/logout': 'adminEndLogin',
  'POST /admin/v1/upstreams/openrouter/sign-in': 'adminStartOpenRouterSignIn',
  'POST /admin/v1/upstreams/openrouter/sign-in/finish': 'adminFinishOpenRouterSignIn',
  'PUT /admin/v1/upstreams/{name}/keys/{department}': 'adminPutUpstreamDepartmentKey',
  'DELETE /admin/v1/upstreams/{name}/keys/{department}': 'adminDeleteUpstreamDepartmentKey',
  'PUT /admin/v1/budgets/{scope}/{subject}/{period}/increase': 'adminReplaceBudgetIncreases',
  'DELETE /admin/v1/budgets/{scope}/{subject}/{period}/increase': 'adminDeleteBudgetIncreases',
};

const VERBS: Record<string, string> = { GET: 'get', POST: 'create', PUT: 'put', PATCH: 'update', DELETE: 'delete' };

/** After POST, any other word in the singular is taken for a verb. */
const NOUNS = ['chat', 'erasure', 'feedback', 'input', 'invitation', 'invitee', 'sheet', 'speech', 'token', 'trial'];
/** After GET, any other word is taken for a noun. */
const READING_VERBS = ['check', 'count', 'export', 'search'];
/** These look like a list, and are one thing. */
const UNCOUNTED = ['metrics', 'missed-savings', 'results', 'settings', 'status', 'totals'];

function isPlural(word: string): boolean {
  return /[^s]s$/.test(word) && !UNCOUNTED.includes(word);
}

function singular(word: string): string {
  return isPlural(word) ? word.replace(/ies$/, 'y').replace(/(?<=ch|sh|ss|x)es$|s$/, '') : word;
}

function wordsOf(method: string, steps: string[]): string[] {
  const names = steps.filter((step) => !step.startsWith('{'));
  const [last = '', verb = method] = [names.at(-1), VERBS[method]];
  const owners = names.slice(0, -1).map(singular);
  if (last !== steps.at(-1)) return [verb, ...owners, singular(last)];
  if (isPlural(last)) {
    if (method === 'POST') return [verb, ...owners, singular(last)];
    return [method === 'GET' ? 'list' : verb, ...owners, last];
  }
  const isAction = method === 'POST' ? !NOUNS.includes(last) : method === 'GET' && READING_VERBS.includes(last);
  if (!isAction) return [verb, ...owners, last];
  // With no id before it, an action is for many things. An estimate is for one that does not exist yet.
  const isForMany = names.at(-2) === steps.at(-2) && last !== 'estimate';
  return isForMany ? [last, ...owners.slice(0, -1), ...names.slice(-2, -1)] : [last, ...owners];
}

/** Such as `listJobs`, `getJob`, `cancelJob` and `adminCreateKey`. */
export function operationIdOf(method: string, path: string): string {
  const steps = path.split('/').filter((step) => !/^(v\d)?$/.test(step));
  const prefix = steps.splice(0, /^\/(admin|scim)\//.test(path) ? 1 : 0);
  const words = [...prefix, ...wordsOf(method, steps)].flatMap((word) => word.split(/[-_.]/));
  const name = words.map((word, at) => (at === 0 ? word : word.charAt(0).toUpperCase() + word.slice(1))).join('');
  return EXCEPTIONS[`${method} ${path}`] ?? name;
}

export function nameOperations({ paths }: OpenAPIObject): void {
  const named = new Map<string, string>();
  for (const [path, operations] of Object.entries(paths)) {
    for (const [method, operation] of Object.entries(operations) as [string, { operationId?: string }][]) {
      const [id, endpoint] = [operationIdOf(method.toUpperCase(), path), `${method.toUpperCase()} ${path}`];
      const other = named.get(id);
      if (other)
        throw new Error(
          `${other} and ${endpoint} are both named ${id}. Give the new one an exception in operation-ids.ts.`,
        );
      named.set(id, endpoint);
      operation.operationId = id;
    }
  }
}
