import { expect, test } from '@jest/globals';
import { outlookOf, type Situation } from './outlook.js';

const HOUR_MS = 3_600_000;
/** A night's batch, which would take an hour directly, and cost 1,000. */
const NIGHT: Situation = {
  ...{ spanMs: 10 * HOUR_MS, leftMs: 10 * HOUR_MS, lines: 1000, lineMs: 10_000, allMs: HOUR_MS },
  ...{ lineNanos: 1, holdNanos: 10, unspentNanos: Infinity, awayNanos: 0, isMeasured: true, isHurried: false },
};
const LATE = { leftMs: 3 * HOUR_MS };

test.each<[string, Partial<Situation>, object]>([
  ['waits until twice its time and a margin are left', {}, { step: 'wait', waitMs: 7 * HOUR_MS, risk: null }],
  ['then hurries', LATE, { step: 'hurry', risk: null }],
  ['is told if even that is too late', { leftMs: HOUR_MS / 2 }, { step: 'hurry', risk: 'time' }],
  ['is told at once if its cap cannot pay for both lanes', { unspentNanos: 1200 }, { step: 'wait', risk: 'cap' }],
  [
    'stays if the rest would pass its cap',
    { ...LATE, unspentNanos: 1200, awayNanos: 600 },
    { step: 'wait', risk: 'cap' },
  ],
  ['hurries under that cap if little is away', { ...LATE, unspentNanos: 1200, awayNanos: 100 }, { step: 'hurry' }],
  [
    'leaves the upstream half its time before a measure',
    { isMeasured: false },
    { step: 'wait', waitMs: 3.5 * HOUR_MS },
  ],
  ['then measures', { isMeasured: false, leftMs: 6 * HOUR_MS }, { step: 'probe' }],
  [
    'measures before a guess decides about its cap',
    { ...LATE, isMeasured: false, unspentNanos: 900 },
    { step: 'probe' },
  ],
  [
    'does not wait for a measure that never comes',
    { ...LATE, isMeasured: false, unspentNanos: 2000, probedAgoMs: 60_000 },
    { step: 'hurry' },
  ],
])('a batch %s', (_name, changes, outlook) => {
  expect(outlookOf({ ...NIGHT, ...changes })).toMatchObject(outlook);
});
