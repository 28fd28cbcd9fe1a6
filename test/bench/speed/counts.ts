import { DataFolder, EmbeddedPostgres } from '@sluice/database/embedded';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { load } from '../support/load.js';
import { report, secondsFor } from '../support/measure.js';
import { Rig, withStarted } from '../support/rig.js';

const STATEMENTS = `SELECT calls::float8, total_exec_time AS ms, wal_bytes::float8 AS bytes, left(regexp_replace(query, '\\s+', ' ', 'g'), 110) AS query
  FROM pg_stat_statements WHERE query NOT LIKE '%pg_stat_statements%' ORDER BY calls DESC`;

/** The extension is loaded only when the server starts. */
async function enableStatistics(folder: string) {
  const postgres = await EmbeddedPostgres.start(new DataFolder(folder));
  const client = new pg.Client(postgres.url);
  await client.connect();
  await client.query("ALTER SYSTEM SET shared_preload_libraries = 'pg_stat_statements'");
  await client.end();
  await postgres.stop();
}

/** What Postgres is asked to do. Unlike rates, these figures hardly depend on the machine. */
export function counts() {
  return withStarted(async (keep) => {
    const rig = keep(new Rig('distributed', process.env.SLUICE_BENCH_DIR));
    const { stack } = rig;
    await enableStatistics(stack.folder);
    await rig.start();
    await stack.sql('CREATE EXTENSION pg_stat_statements');

    /** `work` says by what to divide. */
    const statementsOf = async (work: () => Promise<number>) => {
      await stack.sql('SELECT pg_stat_statements_reset()');
      const units = await work();
      const rows = await stack.sql(STATEMENTS);
      if (process.argv.includes('--list'))
        for (const { calls, ms, bytes, query } of rows)
          console.log(
            `    ${(calls / units).toFixed(2)} × ${((1000 * ms) / calls).toFixed(0)} µs, ${(bytes / units).toFixed(0)} B: ${query}`,
          );
      return rows.reduce((sum, { calls }) => sum + calls, 0) / units;
    };
    const logPlace = async () =>
      (await stack.sql("SELECT (pg_current_wal_insert_lsn() - '0/0')::float8 AS bytes"))[0].bytes;

    report('Statements in an idle second', await statementsOf(() => secondsFor(() => sleep(10_000))), '', {
      atMost: 15,
    });
    const before = await logPlace();
    let calls: number;
    await statementsOf(async () => ({ calls } = await load(rig.target(), { seconds: 15 })).calls);
    report("Postgres's log for a call of 1 kB", ((await logPlace()) - before) / calls, 'bytes', { atMost: 5500 });
    const alone = async () => (await load(rig.target(), { connections: 1, seconds: 4 })).calls;
    report('Statements for a lone call', await statementsOf(alone), '', { atMost: 10 });
    await rig.assertLedgerEqualsBill();
  });
}
