import { cpus, totalmem } from 'node:os';
import { collections } from './collections/collections.js';
import { agents } from './speed/agents.js';
import { amplify } from './amplify/amplify.js';
import { deadlines, samples } from './batch-promises.js';
import { batchScale } from './batch-scale.js';
import { consoleQueries } from './console-queries.js';
import { counts } from './speed/counts.js';
import { distant } from './speed/distant.js';
import { documents } from './documents.js';
import { economy } from './economy.js';
import { endUsers } from './speed/end-users.js';
import { fairness, rateControl } from './sharing/fairness.js';
import { growth } from './growth.js';
import { hedging } from './hedging.js';
import { migration } from './migration.js';
import { neighbours } from './sharing/neighbours.js';
import { redaction } from './redaction.js';
import { released } from './speed/released.js';
import { control, inFlight, manyUsers, stored, tracing } from './speed/scale.js';
import { embedded, sideBySide } from './speed/side-by-side.js';
import { video } from './video.js';
import { workflows } from './workflows.js';
import { conversation, expiry, longPrompts, streams } from './speed/shapes.js';
import { spending } from './spending.js';
import { trustedTokens } from './speed/trusted-tokens.js';

const BENCHMARKS = {
  'side-by-side': sideBySide,
  'long-prompts': longPrompts,
  streams,
  agents,
  conversation,
  distant,
  expiry,
  released,
  counts,
  migration,
  embedded,
  'in-flight': inFlight,
  control,
  stored,
  'many-users': manyUsers,
  'end-users': endUsers,
  'trusted-tokens': trustedTokens,
  tracing,
  hedging,
  redaction,
  spending,
  'batch-scale': batchScale,
  documents,
  economy,
  samples,
  deadlines,
  video,
  workflows,
  collections,
  fairness,
  neighbours,
  'neighbours-in-gateway': () => neighbours('realtime'),
  amplify,
  growth,
  'unannounced-limit': () => rateControl(false),
  'configured-limit': () => rateControl(true),
  'console-queries': consoleQueries,
};

const given = process.argv.slice(2).filter((argument) => !['--plot', '--list'].includes(argument));
const names = given.length > 0 ? given : Object.keys(BENCHMARKS);
const unknown = names.find((name) => !(name in BENCHMARKS));
if (unknown) throw new Error(`There is no benchmark "${unknown}", only ${Object.keys(BENCHMARKS).join(', ')}.`);

console.log(
  `${cpus().length} cores (${cpus()[0].model}), ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.versions.node}`,
);
for (const name of names) {
  console.log(`\n${name}`);
  await BENCHMARKS[name]();
}
