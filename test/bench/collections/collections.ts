import { IndexTable, termsOf } from '@sluice/collections';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import pg from 'pg';
import type { Caller } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { SystemPostgres } from '../../support/servers/system-postgres.js';
import { toolPath } from '../../support/tools.js';
import { peakMegabytes, percentile, report, secondsFor, withStack } from '../support/measure.js';
import { similarity, vectorMaker, WIDTH } from './vectors.js';

const INDEXED_COUNT = Number(process.env.SLUICE_BENCH_ENTRIES ?? 100_000);
const [SCANNED_COUNT, QUERIES, SENT_COUNT, PORTION] = [10_000, 100, 1000, 200];
const PATH = '/collections/bench';
const FILTERS = { 'half of them': { half: 0 }, 'one in a hundred': { hundredth: 0 } };

/** The upstream reads a vector's number from the start of its text. */
const textOf = (at: number) => `${at} ${'A sentence of a handbook. '.repeat(40)}`;
const metadataOf = (at: number) => ({ half: at % 2, hundredth: at % 100 });

/** Answers at once, so that the time of a search is Sluice's own. */
async function startUpstream(vectors: Float32Array[]) {
  const server = createServer(async (request, answer) => {
    const { input = [] } = (await json(request).catch(() => ({}))) as { input?: string[] };
    const data = input.map((text, index) => ({
      index,
      embedding: Buffer.from(vectors[parseInt(text)].buffer).toString('base64'),
    }));
    answer.setHeader('content-type', 'application/json');
    answer.end(JSON.stringify({ object: 'list', data, usage: { prompt_tokens: 1, total_tokens: 1 } }));
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/v1`;
  return `upstreams: { own: { base_url: '${url}', models: { embedder: { prompt: 0.02, completion: 0 } } } }`;
}

/** pgvector's binary form. */
function forPgvector(vector: Float32Array) {
  return Buffer.concat([Buffer.from([WIDTH >> 8, WIDTH & 255, 0, 0]), Buffer.from(vector.slice().buffer).swap32()]);
}

/** Stores entries as Sluice would, and builds their graph in one statement, which takes a fraction of the time. */
async function load(databaseUrl: string, id: string, vectors: Float32Array[], isIndexed: boolean) {
  const client = new pg.Client(databaseUrl);
  await client.connect();
  const insert = async (table: string, rowOf: (at: number) => unknown[], cast = '') => {
    for (let start = 0; start < vectors.length; start += PORTION) {
      const rows = times(PORTION, (at) => rowOf(start + at));
      const lists = rows.map(
        (row, at) => `(${row.map((_, column) => `$${at * row.length + column + 1}`).join()}${cast})`,
      );
      await client.query(`INSERT INTO ${table} VALUES ${lists.join()}`, rows.flat());
    }
  };
  await insert('collection_entries', (at) => {
    const [text, metadata] = [JSON.stringify(textOf(at)), JSON.stringify(metadataOf(at))];
    return [id, `${at}`, at + 1, `${at}`, text, metadata, termsOf(id, metadata), Buffer.from(vectors[at].buffer)];
  });
  if (isIndexed) {
    const [table, storage, graph] = new IndexTable(id, WIDTH, 'public').create.map(({ text }) => text);
    await client.query(`CREATE EXTENSION vector; ${table}; ${storage}`);
    await insert(`index_of_${id}`, (at) => [at + 1, forPgvector(vectors[at])], '::vector');
    await client.query(`SET maintenance_work_mem = '1GB'; ${graph}`);
  }
  await client.query(
    'UPDATE collections SET width = $2, entry_count = $3::int, last_serial = $3::int, indexed_serial = $4 WHERE id = $1',
    [id, WIDTH, vectors.length, isIndexed ? vectors.length : null],
  );
  for (const sql of ['VACUUM ANALYZE', 'CHECKPOINT']) await client.query(sql);
  await client.end();
}

/** The last entries go through the API, which shows how fast a collection of this size takes more. */
async function sendLast(caller: Caller, count: number, isIndexed: boolean) {
  const sending = await secondsFor(async () => {
    for (let start = count - SENT_COUNT; start < count; start += PORTION) {
      const numbers = times(PORTION, (at) => start + at);
      const entries = numbers.map((at) => ({ id: `${at}`, text: textOf(at), metadata: metadataOf(at) }));
      await caller.post(`${PATH}/entries`, { entries });
    }
  });
  report('  Adding', SENT_COUNT / sending, 'entries a second');
  if (!isIndexed) return;
  const isReady = async () => (await caller.get(PATH)).index === 'ready' || Promise.reject(new Error('Not indexed.'));
  const indexing = await secondsFor(() => eventually(isReady, 120_000));
  report('  Indexing', SENT_COUNT / (sending + indexing), 'entries a second');
}

async function measure(count: number, mostMs: number, env?: Record<string, string>) {
  const isIndexed = env !== undefined;
  const vectors = times(count + QUERIES, vectorMaker());
  const scores = vectors.slice(count).map((query) => Float32Array.from(vectors, (one) => similarity(query, one)));
  const ranked = scores.map((own) => times(count, Number).sort((one, other) => own[other] - own[one]));
  console.log(`  ${count.toLocaleString('en-US')} entries, ${isIndexed ? 'with' : 'without'} pgvector`);
  const meanAt = (rank: number) => ranked.reduce((sum, order, at) => sum + scores[at][order[rank]] / QUERIES, 0);
  console.log(
    `    (similarity of the best, the tenth, the median: ${[0, 9, count / 2].map((rank) => meanAt(rank).toFixed(2)).join(', ')})`,
  );

  await withStack({ env, config: await startUpstream(vectors) }, async (stack) => {
    const caller = await stack.caller({ limitUsd: '100' });
    const { id } = await caller.put(PATH, { model: 'own/embedder' });
    await load(stack.env.DATABASE_URL, id, vectors.slice(0, count - SENT_COUNT), isIndexed);
    await sendLast(caller, count, isIndexed);
    const search = (at: number, filter?: object) => caller.post(`${PATH}/search`, { query: `${count + at}`, filter });
    report('  The first search', 1000 * (await secondsFor(() => search(0))), 'ms');

    for (const [name, filter] of Object.entries({ all: undefined, ...FILTERS })) {
      const passes = (at: number) =>
        Object.entries(filter ?? {}).every(([key, value]) => metadataOf(at)[key] === value);
      const ms: number[] = [];
      let found = 0;
      for (let at = 0; at < QUERIES; at++) {
        const exact = ranked[at].filter(passes).slice(0, 10);
        const startMs = performance.now();
        const { data } = await search(at, filter);
        ms.push(performance.now() - startMs);
        found += data.filter((entry) => exact.includes(Number(entry.id))).length;
      }
      report(`  Among ${name}: the median`, percentile(ms, 50), 'ms', filter ? {} : { atMost: mostMs });
      report('    the 95th percentile', percentile(ms, 95), 'ms');
      report('    found of the exact top ten', (10 * found) / QUERIES, '%', { atLeast: isIndexed ? 95 : 100 });
    }
    report('  Peak memory of the gateway', peakMegabytes(stack.gateways[0]), 'MB');
  });
}

/** A whole search through HTTP, its job included, on a Postgres with its default settings. */
export async function collections() {
  await measure(SCANNED_COUNT, 100);
  if (!process.env.SLUICE_TOOLS_DIR) throw new Error('The rest needs pgvector. Run `. .ci/tools-folder` first.');
  const postgres = await new SystemPostgres(toolPath('pgvector/bin')).start();
  try {
    await measure(INDEXED_COUNT, 50, { DATABASE_URL: postgres.url });
  } finally {
    await postgres.stop();
  }
}
