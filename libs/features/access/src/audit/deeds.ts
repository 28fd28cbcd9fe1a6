import { asArray, asObject, isText, type JsonObject } from '@sluice/contracts';

/** What an entry's sentence can draw on. */
export interface Facts {
  /** The parts of the target that the pattern's stars stand for. */
  names: string[];
  input: JsonObject;
  before: JsonObject;
  after: JsonObject;
  /** A key as people know it. */
  keyName: (id: string) => string;
}

/** `{0}` is the first star, and `{key}` the key that it names. The first word is a verb. */
type Deed = string | ((facts: Facts) => string);

const PERIODS: Record<string, string> = { day: 'daily', week: 'weekly', month: 'monthly' };

function text(value: unknown): string {
  return isText(value) || typeof value === 'number' ? String(value).slice(0, 200) : '';
}

function counted(count: unknown, one: string, many = `${one}s`): string {
  return `${text(count)} ${count === 1 ? one : many}`;
}

function saved(thing: string): Deed {
  return ({ before }) => `${before.id === undefined ? 'create' : 'change'} ${thing}`;
}

function account({ names: [scope = '', subject = ''], keyName }: Facts): string {
  return scope === 'organization' ? 'the organisation' : `the ${scope} ${scope === 'key' ? keyName(subject) : subject}`;
}

function budget(facts: Facts): string {
  const period = facts.names[2] ?? '';
  return `the ${PERIODS[period] ?? period} budget of ${account(facts)}`;
}

function increase(facts: Facts): string {
  return `raise ${budget(facts)} by $${text(facts.input.amount_usd)} for a while`;
}

function request(verb: string): Deed {
  return ({ after }) =>
    `${verb} the request of ${text(after.user)} for $${text(after.amount_usd)} more of ${lowered(after.budget_name)}`;
}

function lowered(name: unknown): string {
  return text(name).replace(/^The/, 'the');
}

function webhook(start: string): Deed {
  return ({ names, before, after }) =>
    `${start} the webhook ${URL.parse(text(before.url ?? after.url))?.host ?? names[0] ?? ''}`;
}

function user({ before, after }: Facts): string {
  if (before.id === undefined) return 'create the user {0}';
  if (Boolean(before.archived) !== Boolean(after.archived))
    return `${after.archived ? 'archive' : 'restore'} the user {0}`;
  if (before.disabled !== after.disabled) return `${after.disabled ? 'disable' : 'enable'} the user {0}`;
  return 'change the user {0}';
}

function invitation({ input, after }: Facts): string {
  const newcomers = asArray(after.data).filter((one) => asObject(one).status === 'new');
  const who = `${counted(newcomers.length, 'person', 'people')} to ${text(after.department ?? input.department)}`;
  return input.dry_run ? `preview an invitation of ${who}, which added nobody` : `invite ${who}`;
}

function controls(path: string, thing: string): Record<string, Deed> {
  return {
    [`PATCH ${path}/*`]: `change the cap of the ${thing} {0}`,
    ...Object.fromEntries(
      ['pause', 'resume', 'cancel'].map((verb) => [`POST ${path}/*/${verb}`, `${verb} the ${thing} {0}`]),
    ),
  };
}

function provisioning(path: string, thing: string): Record<string, Deed> {
  const verbs = Object.entries({ POST: 'add', PUT: 'change', PATCH: 'change', DELETE: 'remove' });
  return Object.fromEntries(
    verbs.map(([method, verb]) => [`${method} scim/${path}/*`, `${verb} the ${thing} {0} by SCIM`]),
  );
}

/** By an entry's action and the pattern of its target. The first that fits is used. */
export const DEEDS: Record<string, Deed> = {
  'SIGN IN session': 'sign in',
  'SET PASSWORD session': 'set a password, and signed in',
  'DELETE session': 'sign out',
  'POST logins/*/approve': 'approve a login',
  'DELETE logins/*': 'decline a login',
  ...provisioning('Users', 'user'),
  ...provisioning('Groups', 'group'),
  'PUT departments/*': saved('the department {0}'),
  'PUT users/*': user,
  'POST users/*/invitation': 'make a link for {0} to set a password',
  'POST users/*/erasure': 'erase the content of {0}',
  'POST end-users/erase': "erase an end user's content",
  'POST invitations': invitation,
  'POST withdrawals': 'repeat what was revoked, disabled or erased before a restore',
  'POST settings/apply': ({ after }) =>
    `apply a settings file${after.changes ? `, with ${counted(asArray(after.changes).length, 'change')}` : ''}`,

  'POST keys': ({ after, keyName }) => `make the key ${keyName(text(after.id))}`,
  'PATCH keys/*': 'change the key {key}',
  'DELETE keys/*': 'revoke the key {key}',
  'POST keys/*/rotate': 'rotate the key {key}',
  'POST keys/*/chat': ({ input }) => `ask ${text(input.model) || 'a template'} with the key {key}`,
  'POST keys/*/files': 'upload a batch file with the key {key}',
  'POST keys/*/estimate': 'run a sample of a batch with the key {key}',
  'POST keys/*/batches': ({ after }) => `start the batch ${text(after.id)} with the key {key}`,
  'POST keys/*/trials': 'start a trial on a file with the key {key}',
  'POST keys/*/route-trials': ({ input }) =>
    `start a trial on the stored calls of the route ${text(input.route)} with the key {key}`,
  'POST keys/*/sheets': 'upload a spreadsheet with the key {key}',
  'POST keys/*/sheets/*/preview': 'preview the spreadsheet {1} with the key {key}',
  'POST keys/*/sheets/*/trial': 'try a prompt on the spreadsheet {1} with the key {key}',
  'POST keys/*/sheets/*/requests': 'prepare a batch from the spreadsheet {1} with the key {key}',

  'PUT budgets/*/*/*': (facts) => `${facts.before.id === undefined ? 'set' : 'change'} ${budget(facts)}`,
  'DELETE budgets/*/*/*': (facts) => `remove ${budget(facts)}`,
  'PUT budgets/*/*/*/increase': increase,
  'POST budgets/*/*/*/increases': increase,
  'DELETE budgets/*/*/*/increase': (facts) => `end the increases of ${budget(facts)}`,
  'DELETE budgets/*/*/*/increases/*': (facts) => `end an increase of ${budget(facts)}`,
  'PUT budget-defaults/*/*': 'set the default limit for each user of {0}, for the period “{1}”',
  'DELETE budget-defaults/*/*': 'remove the default limit for each user of {0}, for the period “{1}”',
  'POST budget-requests': ({ after }) => `ask for $${text(after.amount_usd)} more of ${lowered(after.budget_name)}`,
  'POST budget-requests/*/approve': request('approve'),
  'POST budget-requests/*/decline': request('decline'),
  'POST charges/*/write-off': 'write off the charge {0}',
  'PUT rate-limits/*/*': (facts) => `set the rate limit of ${account(facts)}`,
  'DELETE rate-limits/*/*': (facts) => `remove the rate limit of ${account(facts)}`,

  ...Object.fromEntries(
    ['route', 'service', 'template', 'workflow'].flatMap((thing): [string, Deed][] => [
      [`PUT ${thing}s/*`, saved(`the ${thing} {0}`)],
      [`DELETE ${thing}s/*`, `remove the ${thing} {0}`],
    ]),
  ),
  'PUT upstreams/*/key': "set the organisation's key for {0}",
  'DELETE upstreams/*/key': "remove the organisation's key for {0}",
  'PUT upstreams/*/keys/*': 'set the key of the department {1} for {0}',
  'DELETE upstreams/*/keys/*': 'remove the key of the department {1} for {0}',
  'POST upstreams/openrouter/sign-in/finish': 'store a key from OpenRouter',
  'POST queues/*/pause': 'pause the {0} pool',
  'POST queues/*/resume': 'resume the {0} pool',
  'POST webhooks': webhook('add'),
  'PATCH webhooks/*': webhook('change'),
  'DELETE webhooks/*': webhook('remove'),
  'POST webhooks/*/test': webhook('test'),
  'POST webhooks/*/rotate': webhook('rotate the secret of'),
  'POST webhooks/*/enable': webhook('enable'),
  'POST webhooks/deliveries/redeliver': 'send the failed deliveries again',
  'POST webhooks/deliveries/*/redeliver': 'send the delivery {0} again',

  'POST jobs/*/cancel': 'cancel the job {0}',
  'VIEW jobs/*/content': 'read the prompt and answer of the job {0}',
  'VIEW jobs/*/media/*': 'open a file of the job {0}',
  'VIEW dead-letters/*': 'read the dead letter {0}',
  'POST dead-letters/*/replay': 'replay the dead letter {0}',
  'DELETE dead-letters/*': 'discard the dead letter {0}',
  'POST dead-letters/replay': ({ after }) => `replay ${counted(after.count, 'dead letter')}`,
  'POST dead-letters/discard': ({ after }) => `discard ${counted(after.count, 'dead letter')}`,
  ...controls('batches', 'batch'),
  'POST batches/*/retry': 'retry the failed lines of the batch {0}',
  'VIEW batches/*/results': 'download the results of the batch {0}',
  'VIEW batches/*/sheet': 'download the spreadsheet of the batch {0}',
  'DELETE collections/*': ({ before }) => `delete the collection ${text(before.name)} of ${text(before.user)}`,
  ...controls('trials', 'trial'),
  'VIEW trials/*/rows': 'read the prompts and answers of the trial {0}',
  ...controls('runs', 'run'),
  'VIEW runs/*/content': 'read the input and output of the run {0}',
  'VIEW runs/*/sheet': 'download the output of the run {0}',
  'VIEW runs/*/steps/*': 'read the step {1} of the run {0}',
  'VIEW runs/*/steps/*/transcript': 'read what the agent {1} of the run {0} has done',
  'POST runs/*/steps/*/input': 'answer the step {1} of the run {0}',
};
