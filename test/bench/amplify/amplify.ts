import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { type Caller, Client } from '../../support/client.js';
import { eventually } from '../../support/eventually.js';
import { type Program, ROOT } from '../../support/processes.js';
import { ADMIN_KEY } from '../../support/stack.js';
import { percentile, report } from '../support/measure.js';
import { Rig, withStarted } from '../support/rig.js';
import { type Input, inputsFor, type Operation } from './inputs.js';
import { configWith, setScene } from './scene.js';

const LIMITS = { stallMs: 100, grownMb: 100 };
/** Work that an input has left behind is watched for so long, and then cancelled. */
const WATCH_MS = { crafted: 4000, other: 200 };
/** To try only the inputs whose endpoint and name match it. */
const ONLY = new RegExp(process.env.SLUICE_BENCH_ONLY ?? '');

/** Work that only waits for money or for a person costs nothing more. */
const FIND_BUSY = `
  SELECT 'jobs/' || id AS path FROM all_jobs WHERE department = $1 AND group_id IS NULL AND status IN ('queued', 'running') AND run_at < now() + interval '1 min'
  UNION ALL SELECT CASE kind WHEN 'run' THEN 'runs/' ELSE 'batches/' END || id FROM groups WHERE department = $1 AND finished_at IS NULL AND created_at > $2`;

async function readProbe(program: Program) {
  const before = program.stdout.length;
  program.signal('SIGUSR2');
  while (!/^probe .*\n/m.test(program.stdout.slice(before)))
    await once(program.child.stdout, 'data', { signal: AbortSignal.timeout(60_000) });
  const reading = JSON.parse(/^probe (.*)/m.exec(program.stdout.slice(before))[1]);
  program.stdout = '';
  return reading as typeof LIMITS;
}

/** Calls, one after another, until it is stopped. */
function keepCalling(caller: Caller) {
  const tally = { calls: 0, failures: [] as string[], isStopped: false };
  const calling = (async () => {
    for (; !tally.isStopped; await sleep(20), tally.calls++) {
      const { status, text } = await caller.complete().catch((error) => ({ status: 0, text: String(error) }));
      if (status !== 200) tally.failures.push(text);
    }
  })();
  return { tally, stop: () => ((tally.isStopped = true), calling) };
}

export function amplify() {
  return withStarted(async (keep) => {
    const env = { NODE_OPTIONS: `--import=${join(ROOT, 'test/bench/amplify/probe.js')}` };
    const receiver = createServer((request, answer) => request.resume().on('end', () => answer.end()));
    await once(receiver.listen(0, '127.0.0.1').unref(), 'listening');
    const receiverUrl = `http://127.0.0.1:${(receiver.address() as AddressInfo).port}/`;
    const { stack, caller: neighbour } = await keep(new Rig()).start({ env, config: configWith(receiverUrl) });
    const scene = await setScene(stack, receiverUrl);
    const database = new pg.Client(stack.databaseUrl).on('error', () => undefined);
    await database.connect();
    keep({ stop: () => database.end() });
    const { sender } = scene;
    const servers = { gateway: stack.gateways[0], worker: stack.workers[0] };
    const readProbes = () =>
      Promise.all(
        Object.entries(servers).map(async ([server, program]) => ({ server, ...(await readProbe(program)) })),
      );

    async function send({ method, path }: Operation, { url, body, headers, isCrafted }: Input) {
      const began = new Date();
      const { key } = path.includes('/collections') ? scene.librarian : sender;
      const client = new Client(() => stack.url, /^\/(admin|scim)/.test(path) ? ADMIN_KEY : key, '');
      const answer = await client.fetch(method, url, body, { headers });
      const text = await answer.text();
      const busy = async () => (await database.query(FIND_BUSY, [sender.department, began])).rows;
      const assertIdle = async () =>
        (await busy()).length === 0 ? undefined : Promise.reject(new Error('Its work goes on.'));
      if (answer.ok && method !== 'GET') {
        await eventually(assertIdle, isCrafted ? WATCH_MS.crafted : WATCH_MS.other).catch(() => undefined);
        for (const work of await busy()) await sender.send('POST', `/${work.path}/cancel`);
        await eventually(assertIdle, 120_000);
      }
      return { status: answer.status, text };
    }

    const document = (await (await fetch(`${stack.url}/openapi.json`)).json()) as { paths: Record<string, object> };
    const operations: Operation[] = Object.entries(document.paths)
      .flatMap(([path, methods]) =>
        Object.entries(methods).map(([method, rest]) => ({ ...rest, path, method: method.toUpperCase() })),
      )
      .filter(({ method, requestBody }) => requestBody ?? method === 'GET')
      // The lists then have all that the other inputs have stored.
      .sort((a, b) => Number(a.method === 'GET') - Number(b.method === 'GET'));
    const calls = keep(keepCalling(neighbour));
    const results = [];
    const [unreached, errors] = [[], []];
    for (const operation of operations) {
      const endpoint = `${operation.method} ${operation.path}`;
      let isFirst = true;
      for await (const input of inputsFor(operation, document, scene, stack)) {
        const name = `${endpoint}: ${input.name}`;
        if (!ONLY.test(name)) continue;
        // Code that runs for the first time is compiled first, which is no input's doing.
        if (isFirst) await send(operation, { ...input, url: await scene.withWaitingRun(input.url) });
        const url = await scene.withWaitingRun(input.url);
        await readProbes();
        const { status, text } = await send(operation, { ...input, url });
        results.push(...(await readProbes()).map((reading) => ({ name, status, ...reading })));
        if (status >= 500) errors.push(`${name}: ${text}`);
        if (isFirst && operation.requestBody && status >= 400 && status !== 402)
          unreached.push(`${endpoint} (${JSON.parse(text).error?.code ?? status})`);
        isFirst = false;
      }
    }
    await calls.stop();

    report(
      'Endpoints',
      operations.length,
      `(${operations.filter(({ requestBody }) => requestBody).length} with a body)`,
    );
    report('Inputs', results.length / 2, '');
    console.log(`    (refused even at their least: ${unreached.join(', ') || 'none'})`);
    for (const [measure, what, unit] of [
      ['stallMs', 'The longest hold on an event loop', 'ms'],
      ['grownMb', 'The most memory taken', 'MB'],
    ]) {
      const worst = results.toSorted((a, b) => b[measure] - a[measure]);
      for (const one of worst.filter((one, at) => at < 5 || one[measure] > LIMITS[measure]))
        console.log(`    (${Math.round(one[measure])} ${unit}, ${one.server}, ${one.name}: ${one.status})`);
      report(what, worst[0][measure], unit, { atMost: LIMITS[measure] });
      report(
        '  at the 99th percentile',
        percentile(
          worst.map((one) => one[measure]),
          99,
        ),
        unit,
      );
    }
    for (const text of [...errors, ...calls.tally.failures].slice(0, 10)) console.log(`    (${text.slice(0, 300)})`);
    report('Inputs that got a 5xx', errors.length, '', { atMost: 0 });
    report(`Of another department's ${calls.tally.calls} calls, failed`, calls.tally.failures.length, '', {
      atMost: 0,
    });
  });
}
