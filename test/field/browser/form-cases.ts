import { batchFile, chat, MODEL } from '../../support/client.js';
import { newPerson } from '../../support/people.js';
import { runOf } from '../../support/runs.js';
import { reviewCases } from './review-cases.js';
import { serviceCases } from './service-cases.js';
import { trialCases } from './trial-cases.js';

/** One form or confirmation, with something of its own to work on. */
export interface Case {
  /** After the page's path. */
  query?: string;
  /** The row or card that has the button. */
  within?: RegExp;
  /** Steps that lead to the form, once any button has been pressed. */
  reach?: (user) => Promise<unknown>;
  fill?: (user) => Promise<unknown>;
  /** Another admin's change to the same thing. The form must refuse, and go on after "Load their change" or `mend`. */
  rival?: () => Promise<unknown>;
  mend?: (user) => Promise<unknown>;
  /** Another admin does the very same first, which leaves nothing to go on with. */
  beaten?: () => Promise<unknown>;
  /** How often it has been done, where the audit log does not tell. */
  count?: () => Promise<number>;
}

const CSV = { name: 'a.csv', mimeType: 'text/csv', buffer: Buffer.from('text\none\ntwo\nthree\nfour\nfive') };
const row = (text: string) => new RegExp(`(^| )${text}\\b`);
const types = (label: string | RegExp, text: string) => (user) => user.type(label, text);

/** By the page's path, and the name of the button or the form. `id` is new each time. */
export function formCases(stack, me: string): Record<string, (id: string) => Promise<Case>> {
  const { admin } = stack;
  const jobCount = async () => (await admin.get(`/jobs/totals?user=${me}`)).jobs;
  const person = async (id, rest = {}) => {
    await admin.put(`/users/${id}`, { department: 'crowd', ...rest });
    const rival = () => admin.put(`/users/${id}`, { department: 'crowd', name: 'Theirs' });
    return { query: `?search=${id}${rest.archived ? '&archived=true' : ''}`, within: row(id), rival };
  };
  const department = async (id, rest = {}) => {
    await admin.put(`/departments/${id}`, rest);
    const rival = () => admin.put(`/departments/${id}`, { weight: 7 });
    return { query: `?search=${id}${rest.archived ? '&archived=true' : ''}`, within: row(id), rival };
  };
  const key = async (id) => {
    const made = await admin.post('/keys', { user: 'person-1@example.com', name: id });
    return {
      query: `?search=${id}`,
      within: row(id),
      rival: () => admin.ok('PATCH', `/keys/${made.id}`, { tags: { a: 'b' } }),
    };
  };
  const thing = async (id, path, first, second) => {
    await admin.put(path, first);
    return { within: row(id), rival: () => admin.put(path, second) };
  };
  const budget = async (id) => {
    await admin.put(`/departments/${id}`);
    return thing(id, `/budgets/department/${id}/month`, { limit_usd: 5 }, { limit_usd: 6 });
  };
  const route = (id) => thing(id, `/routes/${id}`, { models: [MODEL] }, { models: [MODEL], cache_ttl_seconds: 9 });
  const template = (id) => thing(id, `/templates/${id}`, { body: chat('One') }, { body: chat('Theirs') });
  const limit = async (id) =>
    (await person(id)) && thing(id, `/rate-limits/user/${id}`, { max_concurrent: 1 }, { max_concurrent: 2 });
  const tag = (id) => thing(id, `/budgets/tag/crowd:${id}=x/day`, { limit_usd: 1 }, { limit_usd: 2 });
  const webhook = async (id) => {
    const made = await admin.post('/webhooks', { url: `${stack.url}/${id}`, events: ['budget.exhausted'] });
    return {
      within: new RegExp(`/${id} `),
      rival: () => admin.ok('PATCH', `/webhooks/${made.id}`, { events: ['upstream.*'] }),
    };
  };
  const request = async (id, other) => {
    const asker = await newPerson(stack, `${id}@example.com`, 'crowd');
    await admin.put(`/budgets/user/${asker.user}/day`, { limit_usd: 1 });
    const made = await asker.post('/budget-requests', { budget: `user/${asker.user}/day`, amount_usd: 5 });
    return { within: row(id), beaten: () => admin.post(`/budget-requests/${made.id}/${other}`) };
  };
  const batch = async (id, limitUsd = '0') => {
    const caller = await stack.caller({ limitUsd });
    const file = await caller.upload(batchFile(2), `${id}.jsonl`);
    const made = await caller.post('/batches', {
      input_file_id: file.id,
      endpoint: '/v1/chat/completions',
      completion_window: '24h',
    });
    await caller.batchWhen(made.id, (one) => one.waiting_for_budget ?? one.completed_at);
    return {
      caller,
      made,
      within: row(id),
      rival: () => admin.ok('PATCH', `/batches/${made.id}`, { max_cost_usd: 9 }),
    };
  };
  const run = async () => {
    const made = await runOf(await stack.caller(), {
      steps: { ask: { for_each: '[1, 2]', max_items: 2, wait: { message: 'Well?' } } },
    });
    return { made, query: `?run=${made.id}`, rival: () => admin.ok('PATCH', `/runs/${made.id}`, { max_cost_usd: 9 }) };
  };
  const deadLetters = async (id) => {
    stack.simulator.faults.add({ kind: 'status', status: 500 });
    await (await stack.caller({ department: id })).run();
    return { query: `?department=${id}` };
  };
  const creation = (id, label, take, more?) => ({
    fill: (user) => user.type(label, id).then(() => more?.(user)),
    rival: take,
    mend: types(label, `${id}-mine`),
  });
  const sheet = async (user) => {
    await user.page.locator('input[type=file]').setInputFiles(CSV);
    await user.page.getByText('a.csv has 5 rows.').waitFor();
  };
  const estimated = (id) => ({
    async reach(user) {
      await sheet(user);
      await user.type(/^Prompt/, `${id} {{text}}`);
      await user.press('Estimate the whole sheet');
    },
    fill: types('Spend at most', '1'),
  });
  const theirKey = (department) => () => admin.put(`/upstreams/openrouter/keys/${department}`, { key: 'their-key-9' });

  return {
    '/ Approve': (id) => request(id, 'decline'),
    '/ Decline': (id) => request(id, 'approve'),
    '/ Request more': async (id) => {
      await admin.put('/budgets/user/asker@example.com/total', { limit_usd: 1 });
      return { fill: (user) => user.type('How much more?', '1,000').then(() => user.type('What it is for', id)) };
    },
    '/budgets Limit': async (id) => ({ ...(await budget(id)), fill: types('Limit for a month', '1,000') }),
    '/budgets Increase': async (id) => ({ ...(await budget(id)), fill: types('Amount', '2') }),
    '/budgets End': async (id) => {
      const made = await budget(id);
      await admin.post(`/budgets/department/${id}/month/increases`, {
        amount_usd: 1,
        expires_at: '2100-01-01T00:00:00Z',
      });
      return made;
    },
    '/budgets Alerts': async (id) => ({ ...(await budget(id)), fill: types('Alert at these percentages', '10, 20') }),
    '/budgets Default': async (id) => ({
      ...(await budget(id)),
      fill: types('Default limit', '3'),
      rival: () => admin.put(`/budget-defaults/${id}/month`, { limit_usd: 4 }),
    }),
    '/budgets Add a tag budget': async (id) =>
      creation(
        id,
        /^Tag/,
        () => admin.put(`/budgets/tag/crowd:${id}=*/month`, { limit_usd: 1 }),
        (user) => user.pick('Department', 'crowd').then(() => user.type(/^Limit/, '1')),
      ),
    '/budgets Edit': async (id) => ({ ...(await tag(id)), fill: types(/^Limit/, '3') }),
    '/budgets Remove': tag,
    '/budgets Write off': async () => {
      stack.simulator.faults.add({ kind: 'reset' });
      const caller = await stack.caller();
      await caller.run();
      return { within: row(caller.user) };
    },
    '/people New user': async (id) =>
      creation(
        id,
        /^Id/,
        () => person(id),
        (user) => user.pick('Department', 'crowd'),
      ),
    '/people Invite people': async (id) => ({
      async reach(user) {
        await user.type('Addresses', `${id}@example.com`);
        await user.pick('Department', 'crowd');
        await user.press('Preview');
        await user.page.getByRole('button', { name: 'Invite 1 person' }).waitFor();
      },
      fill: async () => {},
    }),
    '/people Edit': async (id) => ({ ...(await person(id)), fill: (user) => user.page.getByLabel('Disabled').check() }),
    '/people Invite': async (id) => ({ ...(await person(id)), rival: undefined }),
    '/people Reset password': async (id) => {
      await newPerson(stack, `${id}@example.com`, 'crowd');
      return { query: `?search=${id}`, within: row(id) };
    },
    '/people Archive': person,
    '/people Restore': (id) => person(id, { archived: true }),
    '/people Erase': async (id) => ({ ...(await person(id)), rival: undefined }),
    '/departments New department': async (id) => creation(id, /^Id/, () => department(id)),
    '/departments Edit': async (id) => ({ ...(await department(id)), fill: types('Name', 'Mine') }),
    '/departments Retention': async (id) => ({ ...(await department(id)), fill: types('Prompts', '7') }),
    '/departments Archive': department,
    '/departments Restore': (id) => department(id, { archived: true }),
    '/keys New key': async () => ({ fill: (user) => user.pick('For', 'person-299@') }),
    '/keys Edit': async (id) => ({ ...(await key(id)), fill: types('Expires', '2099-03-01') }),
    '/keys Rotate': key,
    '/keys Revoke': key,
    '/routes New route': async (id) =>
      creation(
        id,
        /^Name/,
        () => route(id),
        (user) => user.pick('Models', MODEL),
      ),
    '/routes Edit': async (id) => ({ ...(await route(id)), fill: (user) => user.pick('Models', 'openai/gpt-4o') }),
    '/routes Remove': route,
    '/templates New template': async (id) => creation(id, /^Name/, () => template(id)),
    '/templates New version': async (id) => ({ ...(await template(id)), fill: types('Description', 'Mine') }),
    '/templates Remove': template,
    '/templates Restore': async (id) => {
      const { rival } = await template(id);
      await admin.put(`/templates/${id}`, { body: chat('Two') });
      return { query: `?template=${id}`, within: /^Version 1/, rival };
    },
    '/upstreams Paste a key': async (id) =>
      (await department(id)) && {
        fill: (user) => user.type(/^Key/, 'my-own-key').then(() => user.pick('For', id)),
        rival: theirKey('crowd'),
      },
    '/upstreams Remove': async (id) => {
      await department(id);
      await admin.put(`/upstreams/openrouter/keys/${id}`, { key: 'an-old-key' });
      return { within: row(id), rival: theirKey(id) };
    },
    '/queues Set a limit': async (id) => {
      await Promise.all([person(`${id}-a`), person(`${id}-b`)]);
      const fill = async (user) => {
        await user.page.getByRole('dialog').getByLabel('For').selectOption('user');
        await user.pick('User', `${id}-a`);
        await user.type('Calls at once', '3');
      };
      return {
        fill,
        rival: () => admin.put(`/rate-limits/user/${id}-a`, { tokens_per_minute: 9 }),
        mend: (user) => user.pick('User', `${id}-b`),
      };
    },
    '/queues Edit': async (id) => ({ ...(await limit(id)), fill: types('Requests a minute', '1,000') }),
    '/queues Remove': limit,
    '/dead-letters Discard all': deadLetters,
    '/dead-letters Replay all': deadLetters,
    '/webhooks New webhook': async (id) => ({ fill: types('URL', `${stack.url}/${id}`) }),
    '/webhooks Edit': async (id) => ({
      ...(await webhook(id)),
      fill: (user) => user.page.getByLabel('A workflow run ends').check(),
    }),
    '/webhooks Rotate': webhook,
    '/webhooks Remove': webhook,
    '/batches Upload a batch': async () => ({
      async reach(user) {
        await user.page
          .locator('input[type=file]')
          .setInputFiles({ ...CSV, name: 'a.jsonl', buffer: Buffer.from(batchFile(2)) });
        await user.press('Check and estimate');
        await user.page.getByLabel(/^Direct: likely/).waitFor();
      },
      fill: types('Spend at most', '1'),
    }),
    '/batches Cap': async (id) => ({ ...(await batch(id)), fill: types('Spend at most', '2') }),
    '/batches Cancel': batch,
    '/batches Run the rest': async (id) => {
      const { caller, made, within } = await batch(id);
      await caller.post(`/batches/${made.id}/cancel`);
      await caller.batchEnded(made.id);
      return { within, fill: types('Spend at most', '2') };
    },
    '/batches Retry failed lines': async (id) => {
      stack.simulator.faults.add({ kind: 'status', status: 400 });
      return { within: (await batch(id, '5')).within };
    },
    '/runs Cap': async () => ({ ...(await run()), fill: types('Spend at most', '2') }),
    '/runs Cancel': run,
    '/runs Send': async () => {
      const { made, query } = await run();
      return {
        query,
        fill: types('Answer', 'Yes'),
        beaten: () => admin.post(`/runs/${made.id}/steps/ask/input`, { value: 'No', index: 0 }),
      };
    },
    '/playground Send': async () => ({ fill: types(/^Prompt/, 'Hello'), count: jobCount }),
    '/spreadsheet Try five rows': async () => ({
      reach: sheet,
      fill: types(/^Prompt/, '{{text}}'),
      count: async () => (await jobCount()) / 5,
    }),
    '/spreadsheet Estimate the whole sheet': async () => ({ reach: sheet, fill: types(/^Prompt/, '{{text}}') }),
    '/spreadsheet Measure on a sample': async (id) => ({
      ...estimated(id),
      count: async () => (await jobCount()) / 5,
    }),
    '/spreadsheet Start the batch': async (id) => estimated(id),
    ...reviewCases(stack, me),
    ...serviceCases(stack),
    ...trialCases(stack, sheet),
    // Last, since it holds up the pool's work.
    '/queues Pause': async () => ({ within: /^Batch/ }),
  };
}
