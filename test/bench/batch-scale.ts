import { createWriteStream, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { batchLine, chat } from '../support/client.js';
import { peakMegabytes, report, untilExit, withStack } from './support/measure.js';

const LINE_BYTES = 4200;

/** `sluice run` on a file of this many lines, from its start to the written results, on a fresh installation. */
function runBatch(lines: number) {
  return withStack({}, async (stack) => {
    const caller = await stack.caller({ limitUsd: '1000' });
    await pipeline(
      function* () {
        for (let index = 0; index < lines; index++) {
          const words = Array.from({ length: LINE_BYTES / 6 }, () => Math.random().toString(36).slice(2, 7));
          yield `${batchLine(index, chat(words.join(' ').slice(0, LINE_BYTES - 160)))}\n`;
        }
      },
      createWriteStream(join(stack.folder, 'input.jsonl')),
    );

    const client = stack.spawn(['run', 'input.jsonl'], { SLUICE_URL: stack.url, SLUICE_API_KEY: caller.key });
    const { seconds, megabytes: clientMegabytes } = await untilExit(client);
    const results = readFileSync(join(stack.folder, 'input.results.jsonl'), 'utf8').trim().split('\n').length;
    if ((await client.exited) !== 0 || results !== lines) throw new Error(`${results} results: ${client.stderr}`);
    await stack.ledgerMatchesBill();
    const megabytes = {
      gateway: peakMegabytes(stack.gateways[0]),
      worker: peakMegabytes(stack.workers[0]),
      client: clientMegabytes,
    };
    return { seconds, megabytes, redisMegabytes: peakMegabytes(stack.redis.program) };
  });
}

export async function batchScale() {
  const small = await runBatch(5000);
  const large = await runBatch(50_000);
  report('5,000 lines, 20 MB', small.seconds, 's');
  report('50,000 lines, 200 MB', large.seconds, 's');
  report('Ten times the lines take', large.seconds / small.seconds, 'times as long', { atMost: 12 });
  for (const [name, value] of Object.entries(large.megabytes))
    report(`Peak memory of the ${name}`, value, 'MB', { atMost: 500 });
  report('Peak memory of Redis', large.redisMegabytes, 'MB', { atMost: 50 });
}
