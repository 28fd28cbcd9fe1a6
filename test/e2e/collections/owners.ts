import { expect, test } from '@jest/globals';
import { eventually } from '../../support/eventually.js';
import type { Stack } from '../../support/stack.js';
import { tablesWith } from '../../support/stored-text.js';
import { EMBEDDER, entriesOf, fillCollection, idsFound, refusal } from './support.js';

const PATH = '/collections/notes';

/** Who may do what, on any Postgres. */
export function testOwners(stack: Stack) {
  test('colleagues read and search what is shared, only its owner changes it, and their own name comes first', async () => {
    const [owner, stranger] = [await stack.caller(), await stack.caller()];
    const colleague = await stack.caller({ department: owner.department });
    await fillCollection(owner, 'notes', { shared: 'One' });
    expect(await refusal(colleague.send('GET', PATH))).toBe('404 collection_not_found');
    await owner.put(PATH, { model: EMBEDDER, shared: true });

    const search = await colleague.send('POST', `${PATH}/search`, { query: 'one' });
    expect([search.body.data[0].id, (await colleague.jobOf(search)).user]).toEqual(['shared', colleague.user]);
    expect((await colleague.get('/collections')).data).toMatchObject([{ name: 'notes', user: owner.user }]);
    expect((await stranger.get('/collections')).data).toEqual([]);
    expect(await refusal(stranger.send('GET', `${PATH}/entries/shared`))).toBe('404 collection_not_found');
    expect(await refusal(colleague.send('POST', `${PATH}/entries`, entriesOf({ a: 'a' })))).toBe('403 forbidden');
    for (const path of [PATH, `${PATH}/entries/shared`])
      expect(await refusal(colleague.send('DELETE', path))).toBe('403 forbidden');

    expect(await refusal(colleague.send('PUT', PATH, { model: EMBEDDER, shared: true }))).toBe('409 name_taken');
    await fillCollection(colleague, 'notes', { own: 'One' });
    expect([await idsFound(colleague, 'notes', 'one'), await idsFound(owner, 'notes', 'one')]).toEqual([
      ['own'],
      ['shared'],
    ]);
  });

  test('a collection stays in its department when its user moves', async () => {
    const [owner, { department }] = [await stack.caller(), await stack.caller()];
    const colleague = await stack.caller({ department: owner.department });
    await fillCollection(owner, 'notes', { a: 'One' }, { shared: true });
    await stack.admin.put(`/users/${owner.user}`, { department });
    await eventually(async () => expect(await refusal(owner.send('GET', PATH))).toBe('404 collection_not_found'));
    expect(await idsFound(colleague, 'notes', 'one')).toEqual(['a']);
  });

  test("a key that reaches only its own work does not reach its user's other collections", async () => {
    const owner = await stack.caller();
    await fillCollection(owner, 'notes', { a: 'One' });
    const { id, key } = await stack.admin.post('/keys', { user: owner.user });
    await stack.admin.put(`/departments/${owner.department}`, { managers_read_content: false });
    await stack.sql("UPDATE api_keys SET issued_by = 'manager' WHERE id = $1", [id]);
    const send = (method, path, body?) =>
      owner.send(method, path, body, { headers: { authorization: `Bearer ${key}` } });
    expect(await refusal(send('GET', `${PATH}/entries/a`))).toBe('404 collection_not_found');
    expect(await refusal(send('PUT', PATH, { model: EMBEDDER, shared: true }))).toBe('409 name_taken');
    await send('PUT', '/collections/mine', { model: EMBEDDER });
    expect((await send('GET', '/collections')).body.data).toMatchObject([{ name: 'mine' }]);
  });

  test('an admin lists and deletes one without seeing its entries, and the log says so', async () => {
    const owner = await stack.caller();
    const { id } = await fillCollection(owner, 'notes', { hidden: 'Hidden text' });
    const listed = await stack.admin.send('GET', `/collections?user=${owner.user}`);
    expect(listed.body.data).toMatchObject([{ id, entry_count: 1 }]);
    expect(listed.text).not.toMatch(/hidden/i);
    await stack.admin.ok('DELETE', `/collections/${id}`);
    expect((await stack.admin.get('/audit-log')).data[0].summary).toContain(`the collection notes of ${owner.user}`);
    await eventually(async () => expect(await tablesWith(stack, 'Hidden text')).toEqual([]));
  });

  test('entries count as stored bytes, and a department that keeps no content can add none', async () => {
    const owner = await stack.caller();
    await fillCollection(owner, 'notes', { a: 'One', b: 'Two' }, { dimensions: 4096 });
    await eventually(async () => {
      await stack.sql("DELETE FROM duties WHERE duty = 'measure_storage'");
      const [stored] = await stack.sql('SELECT bytes::int FROM stored_bytes WHERE department = $1', [owner.department]);
      expect(stored.bytes).toBeGreaterThan(2 * 4096 * 4);
    });
    await stack.admin.put(`/departments/${owner.department}`, { retention: { erase_on_delivery: true } });
    expect(await refusal(owner.send('POST', `${PATH}/entries`, entriesOf({ c: 'c' })))).toBe('403 content_not_kept');
    expect(await refusal(owner.send('PUT', '/collections/more', { model: EMBEDDER }))).toBe('403 content_not_kept');
  });

  test('entries for which there is no room are refused before they are paid for', async () => {
    const owner = await stack.caller();
    const { id } = await fillCollection(owner, 'notes', { a: 'One' });
    await stack.sql('UPDATE collections SET entry_count = 500000 WHERE id = $1', [id]);
    const calls = stack.watchCalls();
    expect(await refusal(owner.send('POST', `${PATH}/entries`, entriesOf({ b: 'Two' })))).toBe('409 collection_full');
    expect(calls).toEqual([]);
  });

  test('a user has at most 100 collections', async () => {
    const owner = await stack.caller();
    await stack.sql(
      `INSERT INTO collections (id, name, user_slug, department, key_id, model, embedder)
       SELECT 'col_filler' || n, 'c' || n, $1, $2, $3, $4, $4 FROM generate_series(1, 100) n`,
      [owner.user, owner.department, owner.keyId, EMBEDDER],
    );
    expect(await refusal(owner.send('PUT', PATH, { model: EMBEDDER }))).toBe('409 too_many_collections');
    await owner.ok('DELETE', '/collections/c1');
    expect((await owner.put(PATH, { model: EMBEDDER })).name).toBe('notes');
  });
}
