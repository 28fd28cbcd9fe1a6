import { join } from 'node:path';
import { afterAll, expect, test } from '@jest/globals';
import { testEntries } from '../../e2e/collections/entries.js';
import { testOwners } from '../../e2e/collections/owners.js';
import { EMBEDDER, entriesOf, fillCollection, idsFound, refusal } from '../../e2e/collections/support.js';
import type { Caller } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import type { Stack } from '../../support/stack.js';
import { tablesWith } from '../../support/stored-text.js';
import { SystemPostgres } from '../../support/servers/system-postgres.js';
import { toolPath } from '../../support/tools.js';
import { useStack } from '../../support/use-stack.js';

const [PATH, COUNT] = ['/collections/large', 1200];
const textOf = (at: number) => `topic t${at % 30} group g${at % 7} item i${at}`;

async function fillLarge(stack: Stack) {
  const caller = await stack.caller();
  const { id } = await caller.put(PATH, { model: EMBEDDER, dimensions: 64 });
  const entries = times(COUNT, (at) => ({ id: `${at}`, text: textOf(at), metadata: { topic: at % 30, half: at % 2 } }));
  for (let at = 0; at < COUNT; at += 200)
    await caller.post(`${PATH}/entries`, { entries: entries.slice(at, at + 200) });
  return { caller, id, table: `index_of_${id}` };
}

const isIndexed = (caller: Caller) => eventually(async () => expect((await caller.get(PATH)).index).toBe('ready'));

/** Worked out here, from the vectors that /v1/embeddings gives. */
async function exactlyNearest(caller: Caller, query: string, isWanted: (at: number) => boolean = () => true) {
  const input = [query, ...times(COUNT, textOf)];
  const [asked, ...all] = (await caller.post('/embeddings', { model: EMBEDDER, input, dimensions: 64 })).data;
  const scores = all.map(({ embedding }) => embedding.reduce((sum, value, at) => sum + value * asked.embedding[at], 0));
  const best = times(COUNT, Number).sort((one, other) => scores[other] - scores[one]);
  return best.filter(isWanted).slice(0, 10).map(String);
}

describeNeeding(['pgvector', 'redis'], 'Collections on a Postgres with pgvector', () => {
  let postgres: SystemPostgres;
  const stack: Stack = useStack('distributed', async () => {
    postgres = await new SystemPostgres(toolPath('pgvector/bin')).start();
    // So that the tests' own SQL does not go to the stack's embedded Postgres.
    stack.postgresFolder = join(stack.folder, 'unused');
    return { env: { DATABASE_URL: postgres.url } };
  });
  afterAll(() => postgres.stop());

  testEntries(stack);
  testOwners(stack);

  test('entries whose gateway has died are stored by the next try, with no second call', async () => {
    const [caller, calls] = [await stack.caller(), stack.watchCalls()];
    await caller.put(PATH, { model: EMBEDDER });
    const send = () => caller.post(`${PATH}/entries`, entriesOf({ a: 'A zebra' }));
    stack.simulator.holdAnswers();
    const lost = send().catch(() => 'lost');
    await stack.callsInFlight(1);
    await stack.gateways.pop().stop('SIGKILL');
    stack.simulator.resume();
    await stack.addGateway();
    expect([await lost, (await send()).added, calls.length]).toEqual(['lost', 1, 1]);
    expect(await tablesWith(stack, 'A zebra')).toEqual(['collection_entries']);
  });

  test('a large collection is indexed, and gives full and right results with any filter, beside a small one', async () => {
    const { caller, table } = await fillLarge(stack);
    await fillCollection(caller, 'small', { a: 'Far away', b: 'Further' }, { dimensions: 64 });
    await isIndexed(caller);
    const query = textOf(33);
    expect(await idsFound(caller, 'large', query)).toEqual(await exactlyNearest(caller, query));
    expect(await idsFound(caller, 'large', query, { filter: { half: 1 } })).toEqual(
      await exactlyNearest(caller, query, (at) => at % 2 === 1),
    );
    expect(await idsFound(caller, 'large', query, { filter: { topic: 20 } })).toEqual(
      await exactlyNearest(caller, query, (at) => at % 30 === 20),
    );
    expect(await idsFound(caller, 'large', query, { limit: 100 })).toHaveLength(100);
    expect(await idsFound(caller, 'small', query)).toHaveLength(2);
    // Only the index can have found it before.
    await stack.sql(`DELETE FROM ${table} WHERE serial = 34`);
    expect(await idsFound(caller, 'large', query)).not.toContain('33');
  });

  test('a change shows at once while the index is behind, and the index then follows it and goes with it', async () => {
    const { caller, id, table } = await fillLarge(stack);
    await isIndexed(caller);
    const setDue = (at: string) =>
      stack.sql(`UPDATE collections SET next_at = ${at}, fence = fence + 1 WHERE id = $1`, [id]);
    await setDue("now() + interval '1 hour'");
    await caller.post(`${PATH}/entries`, entriesOf({ 1: 'A zebra', fresh: 'A giraffe' }));
    await caller.ok('DELETE', `${PATH}/entries/2`);
    const expectChanges = async () => {
      expect((await idsFound(caller, 'large', 'zebra giraffe', { limit: 2 })).sort()).toEqual(['1', 'fresh']);
      const found = await idsFound(caller, 'large', textOf(2));
      expect([found.length, found.includes('2')]).toEqual([10, false]);
    };
    await expectChanges();
    expect((await caller.get(PATH)).index).toBe('building');

    await setDue('now()');
    await caller.post(`${PATH}/entries`, entriesOf({ 1: 'A zebra' }));
    await isIndexed(caller);
    await eventually(async () => expect(await stack.sql(`SELECT FROM ${table}`)).toHaveLength(COUNT));
    await expectChanges();

    await stack.admin.post(`/users/${caller.user}/erasure`);
    await eventually(async () =>
      expect((await stack.admin.get(`/users/${caller.user}/erasure`)).finished_at).not.toBeNull(),
    );
    expect(await stack.sql('SELECT FROM pg_tables WHERE tablename = $1', [table])).toEqual([]);
    expect(await stack.sql('SELECT FROM collection_entries WHERE collection_id = $1', [id])).toEqual([]);
  });

  test('an index that a backup has left out is built again, and searches go on meanwhile', async () => {
    const { caller, table } = await fillLarge(stack);
    await isIndexed(caller);
    await stack.sql(`DROP TABLE ${table}`);
    expect(await idsFound(caller, 'large', textOf(5), { limit: 1 })).toEqual(['5']);
    await isIndexed(caller);
    expect(await stack.sql(`SELECT FROM ${table}`)).toHaveLength(COUNT);
  });

  test('vectors that are longer than pgvector indexes are indexed by their beginning', async () => {
    const caller = await stack.caller();
    const { id } = await fillCollection(caller, 'large', { a: 'A zebra', b: 'A giraffe' }, { dimensions: 4096 });
    await stack.sql('UPDATE collections SET entry_count = 1000 WHERE id = $1', [id]);
    await caller.post(`${PATH}/entries`, entriesOf({ c: 'A lion' }));
    await isIndexed(caller);
    expect(await idsFound(caller, 'large', 'giraffe', { limit: 1 })).toEqual(['b']);
  });
});

describeNeeding(['pgvector'], 'Collections, for a user of Postgres who may not install pgvector', () => {
  let postgres: SystemPostgres;
  const asSuperuser = (sql: string, database = 'own') =>
    postgres.run('psql', ['-d', postgres.url.replace(/postgres$/, database), '-c', sql]);
  const stack = useStack('embedded', async () => {
    postgres = await new SystemPostgres(toolPath('pgvector/bin')).start();
    for (const sql of ['CREATE ROLE plain LOGIN', 'CREATE DATABASE own OWNER plain']) asSuperuser(sql, 'postgres');
    return { env: { DATABASE_URL: postgres.url.replace('sluice@', 'plain@').replace(/postgres$/, 'own') } };
  });
  afterAll(() => postgres.stop());

  test('are scanned until it is installed in some schema, and again once it has been dropped', async () => {
    const { caller, id } = await fillLarge(stack);
    const search = () => caller.post(`${PATH}/search`, { query: textOf(8), limit: 3 });
    const scanned = await search();
    expect([scanned.data[0].id, (await caller.get(PATH)).index]).toEqual(['8', 'none']);
    const pretend = (count: number) => stack.sql('UPDATE collections SET entry_count = $1 WHERE id = $2', [count, id]);
    await pretend(50_000);
    expect(await refusal(caller.send('POST', `${PATH}/entries`, entriesOf({ a: 'a' })))).toBe('409 collection_full');
    await pretend(COUNT);

    asSuperuser(
      'CREATE SCHEMA "Add-ons"; GRANT USAGE ON SCHEMA "Add-ons" TO plain; CREATE EXTENSION vector SCHEMA "Add-ons"',
    );
    await eventually(async () => {
      // As if a minute had passed, and something had woken the worker.
      await stack.sql('UPDATE collections SET next_at = now() WHERE indexed_serial IS NULL AND tries = 0');
      await caller.post(`${PATH}/entries`, entriesOf({ 0: textOf(0) }));
      expect((await caller.get(PATH)).index).toBe('ready');
    });
    expect(await search()).toEqual(scanned);
    asSuperuser('SET client_min_messages = warning; DROP EXTENSION vector CASCADE');
    expect(await search()).toEqual(scanned);
  });
});
