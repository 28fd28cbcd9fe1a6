import { times } from '../../support/eventually.js';
import { Relay } from '../../support/servers/relay.js';
import { load } from '../support/load.js';
import { interleaved, percentile, report } from '../support/measure.js';
import { Rig, withStarted } from '../support/rig.js';

/** Six workers under one organisation budget, with Postgres behind a proxy that adds 2 ms to each round trip. */
export function distant() {
  return withStarted(async (keep) => {
    const start = async (root?: string) => {
      const rig = await keep(new Rig('distributed', root)).start();
      const { stack } = rig;
      const relay = await keep(new Relay()).start(stack.postgres.url);
      relay.delayMs = 2;
      await Promise.all(stack.servers.map((server) => server.stop()));
      const env = { DATABASE_URL: relay.url };
      await Promise.all([stack.addGateway(env), ...times(6, () => stack.addWorker([], env))]);
      return rig;
    };
    const rateOf = (own: Rig) => async () => (await load(own.target(), { rampSeconds: 2, seconds: 6 })).perSecond;
    const rig = await start();
    const old = process.env.SLUICE_RELEASE_DIR && (await start(process.env.SLUICE_RELEASE_DIR));
    const sides: Record<string, () => Promise<number>> = { now: rateOf(rig), ...(old && { release: rateOf(old) }) };
    // Each of six workers must see many calls before it runs at its full speed.
    await interleaved(sides, 4);
    const rates = await interleaved(sides, 5);
    report('Calls on 128 connections', rates.now, 'a second');
    if (old)
      report("That against the release's", rates.now / rates.release, 'times', { goal: { atLeast: 1.5 }, atLeast: 1 });
    const { timesMs } = await load(rig.target(), { connections: 1, seconds: 3 });
    report('A lone call, median', percentile(timesMs, 50), 'ms');
    await rig.assertLedgerEqualsBill();
  });
}
