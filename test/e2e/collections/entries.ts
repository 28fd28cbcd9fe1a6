import { expect, test } from '@jest/globals';
import { nanos } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import type { Stack } from '../../support/stack.js';
import { tablesWith } from '../../support/stored-text.js';
import { EMBEDDER, entriesOf, fillCollection, idsFound, refusal } from './support.js';

const PATH = '/collections/notes';
const TEXTS = {
  refunds: 'Refunds reach your card within five days.',
  delivery: 'A courier delivers parcels on weekdays.',
  warranty: 'The warranty covers faults for two years.',
};

/** What holds on any Postgres. */
export function testEntries(stack: Stack) {
  async function callerWith(texts: Record<string, string> = TEXTS, settings = {}) {
    const caller = await stack.caller();
    await fillCollection(caller, 'notes', texts, settings);
    return caller;
  }

  test('entries are found as soon as they are added, by a paid job with its tags', async () => {
    const caller = await stack.caller();
    await caller.put(PATH, { model: EMBEDDER });
    expect(await idsFound(caller, 'notes', 'refund')).toEqual([]);
    const headers = { 'x-sluice-tags': 'project=help' };
    const added = await caller.send('POST', `${PATH}/entries`, entriesOf(TEXTS), { headers });
    const job = await caller.jobOf(added);
    expect(added.body).toEqual({ added: 3, replaced: 0, unchanged: 0, embedded: 3, cost_usd: job.cost_usd });
    expect(job).toMatchObject({ endpoint: '/v1/embeddings', tags: { project: 'help' } });
    expect(nanos(job.cost_usd)).toBeGreaterThan(0);

    const { data } = await caller.post(`${PATH}/search`, { query: 'When is my parcel delivered?', limit: 2 });
    expect(data).toMatchObject([{ id: 'delivery', text: TEXTS.delivery, metadata: {} }, {}]);
    expect(data[0].score).toBeGreaterThan(data[1].score);
    expect((await caller.post(`${PATH}/search`, { query: TEXTS.warranty })).data[0].score).toBeCloseTo(1, 5);
    await stack.ledgerMatchesBill();
  });

  test('only a text that the collection lacks is embedded, and a search follows each change', async () => {
    const caller = await callerWith();
    expect(await idsFound(caller, 'notes', 'refund', { limit: 1 })).toEqual(['refunds']);
    const calls = stack.watchCalls();
    const entries = [
      { id: 'delivery', text: TEXTS.delivery },
      { id: 'warranty', text: TEXTS.warranty, metadata: { years: 2 } },
      { id: 'moved', text: TEXTS.refunds },
    ];
    const free = await caller.post(`${PATH}/entries`, { entries });
    expect([free, nanos(free.cost_usd)]).toMatchObject([{ added: 1, replaced: 1, unchanged: 1, embedded: 0 }, 0]);
    await caller.post(`${PATH}/entries`, entriesOf({ refunds: 'Vouchers expire.', twin: 'Vouchers expire.' }));
    expect(calls.map(({ body }) => body.input)).toEqual([['Vouchers expire.']]);

    await caller.ok('DELETE', `${PATH}/entries/twin`);
    expect(await idsFound(caller, 'notes', 'refund', { limit: 1 })).toEqual(['moved']);
    expect(await idsFound(caller, 'notes', 'voucher', { limit: 1 })).toEqual(['refunds']);
    expect(await idsFound(caller, 'notes', 'voucher', { filter: { years: 2 } })).toEqual(['warranty']);
    expect((await caller.get(PATH)).entry_count).toBe(4);
  });

  test('ids, texts and metadata come back as they were sent, and a filter tells long integers apart', async () => {
    const caller = await callerWith({ first: 'One' });
    const [id, text] = ['a/b c%2F?#é😀', 'Nul \0 and half \ud83d'];
    const entry = (name, number) =>
      `{"id":${JSON.stringify(name)},"text":${JSON.stringify(text)},"metadata":{"n":${number},"\\u0000":{"a":1,"b":[2]}}}`;
    await caller.post(`${PATH}/entries`, `{"entries":[${entry(id, '9007199254740993')},${entry('b', 2 ** 53)}]}`);
    const path = `${PATH}/entries/${encodeURIComponent(id)}`;
    expect((await caller.send('GET', path)).text).toBe(entry(id, '9007199254740993'));

    const filtered = async (filter) =>
      (await caller.post(`${PATH}/search`, `{"query":"nul","filter":${filter}}`)).data.map((found) => found.id);
    expect(await filtered('{"n":9007199254740993}')).toEqual([id]);
    expect(await filtered('{"\\u0000": {"b": [2.0], "a": 1}}')).toEqual([id, 'b']);
    expect(await filtered('{"n":"9007199254740993"}')).toEqual([]);

    const page = await caller.get(`${PATH}/entries?limit=2`);
    expect(page).toMatchObject({ data: [{ id, text }, { id: 'b' }], has_more: true });
    expect((await caller.get(`${PATH}/entries?after=${page.last_id}`)).data).toMatchObject([{ id: 'first' }]);
    await caller.ok('DELETE', path);
    expect(await refusal(caller.send('GET', path))).toBe('404 entry_not_found');
    const longest = '😀'.repeat(150);
    await caller.post(`${PATH}/entries`, entriesOf({ [longest]: text }));
    expect((await caller.get(`${PATH}/entries/${encodeURIComponent(longest)}`)).id).toBe(longest);
  });

  test('a bad request names its field, and costs nothing', async () => {
    const [caller, calls] = [await callerWith(), stack.watchCalls()];
    const good = { id: 'a', text: 'a' };
    const cases = [
      ['entries', { entries: [good, good] }, 'entries.1.id'],
      ['entries', { entries: [{ ...good, id: '..' }] }, 'entries.0.id'],
      ['entries', { entries: [{ ...good, text: ' \n' }] }, 'entries.0.text'],
      ['entries', { entries: [{ ...good, metadata: { a: 'é'.repeat(3000) } }] }, 'entries.0.metadata'],
      ['entries', { entries: times(201, (at) => ({ ...good, id: `${at}` })) }, 'entries'],
      ['entries', { entries: times(20, (at) => ({ id: `${at}`, text: 'a'.repeat(30_000) })) }, 'entries'],
      ['search', { query: 'a', limit: 101 }, 'limit'],
      ['search', { query: 'a', filter: { a: 'a'.repeat(5000) } }, 'filter'],
    ];
    for (const [path, body, param] of cases)
      expect(await caller.send('POST', `${PATH}/${path}`, body)).toMatchObject({
        status: 400,
        body: { error: { param } },
      });
    expect(calls).toEqual([]);
  });

  test('a caller who hangs up and sends it again pays once, and so do two at once', async () => {
    const [caller, calls] = [await callerWith({ first: 'One' }), stack.watchCalls()];
    const hangUp = new AbortController();
    stack.simulator.holdAnswers();
    const send = (options = {}) => caller.ok('POST', `${PATH}/entries`, entriesOf(TEXTS), options);
    const first = send({ signal: hangUp.signal });
    await stack.callsInFlight(1);
    hangUp.abort();
    await expect(first).rejects.toThrow('aborted');
    const again = Promise.all([send(), send()]);
    await eventually(async () =>
      expect(await stack.sql('SELECT FROM collection_jobs WHERE cardinality(job_ids) = 3')).toHaveLength(1),
    );
    stack.simulator.resume();
    expect((await again).map(({ added }) => added).sort()).toEqual([0, 3]);
    expect([calls.length, (await caller.get(PATH)).entry_count]).toEqual([1, 4]);
    await stack.ledgerMatchesBill();
  });

  test('a failure names its cause, stores nothing, and can be sent again', async () => {
    const caller = await callerWith();
    const send = () => caller.send('POST', `${PATH}/entries`, entriesOf({ refunds: 'Unlucky', other: 'Two' }));
    stack.simulator.faults.add({ kind: 'status', status: 400, message: 'Too many tokens' });
    expect(await send()).toMatchObject({ status: 400, text: expect.stringContaining('Too many tokens') });
    const budget = `/budgets/user/${caller.user}/month`;
    await stack.admin.put(budget, { limit_usd: '0' });
    expect(await refusal(send())).toBe('402 budget_exceeded');
    expect(await tablesWith(stack, 'Unlucky')).toEqual([]);
    await stack.admin.ok('DELETE', budget);
    expect((await send()).body).toMatchObject({ added: 1, replaced: 1 });
  });

  test('a text is in no other table, and goes with its entry or its collection', async () => {
    const caller = await callerWith({ a: `Confidential ${'and long '.repeat(3000)}`, b: 'Classified' });
    expect(await tablesWith(stack, 'Confidential')).toEqual(['collection_entries']);
    expect(await stack.sql('SELECT FROM job_results JOIN jobs USING (id) WHERE user_slug = $1', [caller.user])).toEqual(
      [],
    );
    await caller.ok('DELETE', `${PATH}/entries/a`);
    expect(await tablesWith(stack, 'Confidential')).toEqual([]);

    stack.simulator.holdAnswers();
    const pending = caller.send('POST', `${PATH}/entries`, entriesOf({ c: 'Classified too' }));
    await stack.callsInFlight(1);
    await caller.ok('DELETE', PATH);
    expect(await refusal(caller.send('GET', PATH))).toBe('404 collection_not_found');
    expect(await refusal(pending)).toBe('404 collection_not_found');
    await eventually(async () => expect(await tablesWith(stack, 'Classified')).toEqual([]));
    expect(stack.log).not.toMatch(/Classified|Confidential/);
  });

  test('the job of a caller who never comes back is erased', async () => {
    const [caller, hangUp] = [await callerWith(), new AbortController()];
    stack.simulator.holdAnswers();
    const sent = caller.send('POST', `${PATH}/entries`, entriesOf({ a: 'Forsaken' }), { signal: hangUp.signal });
    await stack.callsInFlight(1);
    hangUp.abort();
    await expect(sent).rejects.toThrow('aborted');
    stack.simulator.resume();
    expect(await tablesWith(stack, 'Forsaken')).toContain('jobs');
    await stack.sql('UPDATE collection_jobs SET expires_at = now()');
    await eventually(async () => expect(await tablesWith(stack, 'Forsaken')).toEqual([]));
  });

  test('vectors of two models are never mixed', async () => {
    const [caller, other] = [await stack.caller(), 'openai/text-embedding-3-large'];
    await stack.admin.put('/routes/embed', { models: [EMBEDDER, other] });
    expect(await refusal(caller.send('PUT', PATH, { model: 'embed' }))).toBe('400 several_models');
    expect(await refusal(caller.send('PUT', PATH, { model: 'no/such' }))).toBe('404 model_not_found');
    await caller.put(PATH, { model: other });
    await stack.admin.put('/routes/embed', { models: [EMBEDDER] });
    await fillCollection(caller, 'notes', TEXTS, { model: 'embed', dimensions: 64 });
    for (const settings of [{ model: other, dimensions: 64 }, { model: 'embed' }])
      expect(await refusal(caller.send('PUT', PATH, settings))).toBe('409 collection_not_empty');

    stack.simulator.holdAnswers();
    const during = caller.send('POST', `${PATH}/entries`, entriesOf({ late: 'Late' }));
    await stack.callsInFlight(1);
    await stack.admin.put('/routes/embed', { models: [other] });
    stack.simulator.resume();
    expect(await refusal(during)).toBe('409 model_changed');
    expect(await refusal(caller.send('POST', `${PATH}/search`, { query: 'a' }))).toBe('409 model_changed');
    expect((await caller.put(PATH, { ...(await caller.get(PATH)), model: EMBEDDER })).entry_count).toBe(3);
    expect(await idsFound(caller, 'notes', 'refund', { limit: 1 })).toEqual(['refunds']);
  });

  test('what its route redacts is neither sent nor kept', async () => {
    await stack.admin.put('/routes/discreet', { models: [EMBEDDER], redact: { emails: 'mask' } });
    const [calls, texts] = [stack.watchCalls(), { a: 'Write to someone@example.com' }];
    const caller = await callerWith(texts, { model: 'discreet' });
    expect(await tablesWith(stack, 'someone@example.com')).toEqual([]);
    expect((await caller.post(`${PATH}/entries`, entriesOf(texts))).unchanged).toBe(1);
    expect(calls.map(({ body }) => body.input)).toEqual([[(await caller.get(`${PATH}/entries/a`)).text]]);
  });
}
