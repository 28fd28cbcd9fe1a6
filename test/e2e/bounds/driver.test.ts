import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from '@jest/globals';
import { Database, statement } from '@sluice/database';
import { DataFolder, EmbeddedPostgres } from '@sluice/database/embedded';
import { Drivers, leasedTable } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { once } from 'node:events';
import { eventually } from '../../support/eventually.js';
import { removeFolder, scratchFolder } from '../../support/processes.js';

const LEASE_MS = 900;
const CHORES = leasedTable({ table: 'chores', owners: ['owner'] });
const [folder, log] = [scratchFolder(), new Log('error')];
const workers: Drivers[] = [];
let postgres, database;

const sql = (text: string) => database.query(statement('', text));
const chore = async () =>
  (await sql('SELECT *, extract(epoch FROM next_at - now())::float8 * 1000 AS "inMs" FROM chores'))[0];

function startWorker(kind) {
  workers.push(new Drivers(database, undefined, { leaseMs: LEASE_MS } as never, log));
  return workers.at(-1).start({ name: 'a chore', table: CHORES, atOnce: [4, 2], retryMs: 10, ...kind });
}

/** A step that lasts until it is told to stop. */
const lasting = (signals) => (_row, signal) => {
  signals.push(signal);
  return once(signal, 'abort').then(() => 0);
};

beforeAll(async () => {
  postgres = await EmbeddedPostgres.start(new DataFolder(folder));
  database = await Database.connect(postgres.url, log);
  await sql(`CREATE TABLE chores (id text PRIMARY KEY, owner text DEFAULT 'a', next_at timestamptz(3) DEFAULT now(),
    fence int DEFAULT 0, tries int DEFAULT 0, created_at timestamptz DEFAULT now())`);
});
beforeEach(() => sql('TRUNCATE chores'));
afterEach(() => Promise.all(workers.splice(0).map((worker) => worker.onModuleDestroy())));
afterAll(async () => {
  await database.close();
  await postgres.stop();
  removeFolder(folder);
});

test('two workers take each row once', async () => {
  await sql('INSERT INTO chores (id, owner) SELECT n, n % 7 FROM generate_series(1, 300) n');
  const stepped = [];
  const step = ({ id }) => Promise.resolve(stepped.push(id)).then(() => null);
  await Promise.all([startWorker({ step }), startWorker({ step })]);
  await eventually(async () => expect(await sql('SELECT FROM chores WHERE next_at IS NOT NULL')).toEqual([]));
  expect([stepped.length, new Set(stepped).size]).toEqual([300, 300]);
});

test('an owner with pages of slow rows hides nobody', async () => {
  await sql(`INSERT INTO chores (id, next_at) SELECT n, now() - interval '1 hour' FROM generate_series(1, 500) n`);
  await sql(`INSERT INTO chores (id, owner) VALUES ('quiet', 'b')`);
  const signals = [];
  await startWorker({
    step: (row, signal) => (row.id === 'quiet' ? Promise.resolve(null) : lasting(signals)(row, signal)),
  });
  await eventually(async () =>
    expect(await sql('SELECT id FROM chores WHERE next_at IS NULL')).toEqual([{ id: 'quiet' }]),
  );
  expect(signals).toHaveLength(2);
});

test('a long step keeps its lease, and stops with no say once the row has been taken from it', async () => {
  await sql(`INSERT INTO chores (id) VALUES ('long')`);
  const signals = [];
  await startWorker({ step: lasting(signals) });
  const isRenewed = `SELECT fence FROM chores WHERE next_at > created_at + interval '${3 * LEASE_MS} ms'`;
  await eventually(async () => expect(await sql(isRenewed)).toEqual([{ fence: 1 }]));
  await sql(`UPDATE chores SET fence = 2, next_at = now() + interval '1 hour'`);
  await eventually(() => expect(signals.map(({ aborted }) => aborted)).toEqual([true]));
  await workers[0].onModuleDestroy();
  expect(await chore()).toMatchObject({ fence: 2, inMs: expect.closeTo(3_600_000, -6) });
});

test('failed steps are counted, and a step that works forgives them', async () => {
  await sql(`INSERT INTO chores (id) VALUES ('flaky')`);
  const seen = [];
  const step = ({ tries }) =>
    seen.push(tries) < 3 ? Promise.reject(new Error('No')) : Promise.resolve(seen.length < 4 ? 0 : null);
  await startWorker({ step });
  await eventually(async () => expect((await chore()).next_at).toBeNull());
  expect(seen).toEqual([1, 2, 3, 1]);
});

test('an old row is still tried three times before it is given up', async () => {
  await sql(`INSERT INTO chores (id, created_at) VALUES ('old', now() - interval '2 days')`);
  const seen = [];
  const giveUp = () => Promise.resolve(seen.push('given up')).then(() => null);
  await startWorker({
    step: () => Promise.reject(new Error(`${seen.push('tried')}`)),
    limit: { ageMs: 86_400_000, giveUp },
  });
  await eventually(async () => expect((await chore()).next_at).toBeNull());
  expect(seen).toEqual(['tried', 'tried', 'tried', 'given up']);
});

test('an old row that has often failed gets its last try', async () => {
  await sql(`INSERT INTO chores (id, tries, created_at) VALUES ('late', 25, now() - interval '2 days')`);
  const seen = [];
  const noting = (what) => () => Promise.resolve(seen.push(what)).then(() => null);
  await startWorker({ step: noting('done'), limit: { ageMs: 86_400_000, giveUp: noting('given up') } });
  await eventually(async () => expect((await chore()).next_at).toBeNull());
  expect(seen).toEqual(['done']);
});

test('a row that has been lost with many workers comes due ever later', async () => {
  await sql(`INSERT INTO chores (id, tries) VALUES ('poison', 9)`);
  await startWorker({ step: lasting([]) });
  await eventually(async () => expect((await chore()).inMs).toBeGreaterThan(30 * LEASE_MS));
});
