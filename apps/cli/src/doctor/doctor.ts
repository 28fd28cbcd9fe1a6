import { Environment, loadSettings, type Settings } from '@sluice/config';
import { UsageError } from '@sluice/contracts';
import { assertMigrated, type Database } from '@sluice/database';
import { type LiveProcess, liveProcesses, SecretBox } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { KeyRing, UpstreamClient } from '@sluice/upstream';
import { checkConfigFile } from '../config-check.js';
import { type OnExit, withCleanUp } from '../lifetime.js';
import { connect, findDatabase, withFolderSecret } from '../services.js';
import { causeOf, fail, type Finding, lineOf, ok } from './finding.js';
import { checkLive, USUAL_MODEL } from './live.js';
import { checkMail } from './mail.js';
import { checkModels } from './models.js';
import { checkCollector, checkProxy } from './network.js';
import { checkObjectStore } from './object-store.js';
import { checkClocks, checkPostgres } from './postgres.js';
import { checkRedis } from './redis.js';
import { checkSecret } from './secret.js';
import { checkUpstreams, upstreamFailure } from './upstreams.js';

/** Prints one line for each check, and leaves nothing changed. The status is 1 if any has failed. */
export function doctor({ live, model }: { live?: boolean; model?: string }): Promise<number> {
  if (model !== undefined && !live) throw new UsageError('--model is for the calls that --live makes.');
  return withCleanUp(async (onExit) => {
    let status = 0;
    for await (const finding of examine(live ? (model ?? USUAL_MODEL) : undefined, onExit)) {
      console.log(lineOf(finding));
      if (finding.verdict === 'FAIL') status = 1;
    }
    return status;
  });
}

async function* examine(liveModel: string | undefined, onExit: OnExit): AsyncGenerator<Finding, undefined, undefined> {
  let settings: Settings;
  try {
    settings = withFolderSecret(loadSettings(process.env), { mayCreate: false });
    await checkConfigFile(settings);
  } catch (error) {
    return yield fail('Settings', `${causeOf(error)}.`);
  }
  yield ok('Settings', `The variables${settings.configPath ? ` and ${settings.configPath}` : ''} are valid.`);
  const log = new Log('silent');
  const { database, processes } = yield* examinePostgres(settings, log, onExit);
  yield await checkRedis(settings, log);
  yield await checkSecret(settings, database, processes);
  yield await checkProxy(settings.proxies);
  const keys = new KeyRing(new SecretBox(settings), settings, (await database?.prisma.upstreamKey.findMany()) ?? []);
  const client = new UpstreamClient(settings, keys);
  yield* await checkUpstreams(client, keys, settings);
  yield* await checkModels(await catalogueClient(client, keys, settings, onExit), settings, database);
  if (settings.oidc ?? settings.trust[0]) yield* await (await import('./issuers.js')).checkIssuers(settings, database);
  yield await checkCollector(new Environment(process.env), settings.proxies);
  yield* await checkObjectStore(settings, database);
  if (settings.mail) yield await checkMail(settings.mail, database);
  if (liveModel === undefined) return;
  if (settings.upstream.simulated || settings.upstream.absent)
    return yield fail('Live call', 'There is no OpenRouter to call. Set OPENROUTER_API_KEY.');
  try {
    yield* checkLive(client, liveModel);
  } catch (error) {
    yield upstreamFailure('Live call', error);
  }
}

/** Where the simulator stands in, its catalogue is the one that routes go by. */
async function catalogueClient(
  client: UpstreamClient,
  keys: KeyRing,
  settings: Settings,
  onExit: OnExit,
): Promise<UpstreamClient> {
  if (!settings.upstream.simulated) return client;
  const simulator = await (await import('@sluice/simulator')).Simulator.start();
  onExit(() => simulator.stop());
  const { baseUrl } = simulator;
  const own = { upstream: { ...settings.upstream, baseUrl }, proxies: settings.proxies.except(baseUrl) };
  return new UpstreamClient(Object.assign({}, settings, own), keys);
}

/** Returns the database only if it has this version's tables, and they can be read. */
async function* examinePostgres(
  settings: Settings,
  log: Log,
  onExit: OnExit,
): AsyncGenerator<Finding, { database?: Database; processes: LiveProcess[] }> {
  try {
    const url = await findDatabase(settings, { mayCreate: false }, onExit);
    if (url === undefined) {
      yield ok('Postgres', `"sluice start" will make one in ${settings.dataDir}.`);
      return { processes: [] };
    }
    const database = await connect(url, log, onExit);
    yield* await checkPostgres(database, settings);
    const processes = await liveProcesses(database).catch(() => undefined);
    yield checkClocks(processes ?? []);
    const isMigrated = await assertMigrated(database).then(
      () => true,
      () => false,
    );
    return { database: processes && isMigrated ? database : undefined, processes: processes ?? [] };
  } catch (error) {
    const cause = causeOf(error);
    yield fail(
      'Postgres',
      cause.includes('sslrootcert') ? `${cause}.` : `${cause}. Check the address, the password and sslmode.`,
    );
    return { processes: [] };
  }
}
