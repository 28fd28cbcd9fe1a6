import { chat, MODEL } from '../support/client.js';
import { percentile, report, secondsFor, withStack } from './support/measure.js';

/** Each nearly matches a pattern over and over, which is what makes a careless one quadratic. */
const AWKWARD = [
  'word ',
  'a',
  'a@',
  'a@b.',
  '1 ',
  '1111 ',
  'sk-',
  'eyJ-',
  'Bearer ',
  '://a:',
  'token=',
  '-----BEGIN ',
  '\\n',
];

export function redaction() {
  return withStack({}, async (stack) => {
    const redact = { private_keys: 'mask', credentials: 'mask', emails: 'mask', cards: 'mask' };
    await stack.admin.put('/routes/guarded', { models: [MODEL], redact });
    const caller = await stack.caller();
    const msFor = async (unit: string, megabytes: number) => {
      const body = JSON.stringify({
        body: chat(`! ${unit.repeat((megabytes * 2 ** 20) / unit.length)}`, { model: 'guarded' }),
      });
      const runs = [];
      for (let run = 0; run < 3; run++) runs.push(1000 * (await secondsFor(() => caller.post('/explain', body))));
      return percentile(runs, 50);
    };
    const results = [];
    for (const unit of AWKWARD) results.push({ unit, small: await msFor(unit, 0.5), large: await msFor(unit, 4) });
    const slowest = results.toSorted((a, b) => b.large - a.large)[0];
    report('4 MB of ordinary words', results[0].large, 'ms');
    report(`4 MB of ${JSON.stringify(slowest.unit)}, the slowest`, slowest.large, 'ms');
    report(
      'Eight times the text takes at most',
      Math.max(...results.map(({ small, large }) => large / small)),
      'times as long',
      { atMost: 16 },
    );
  });
}
