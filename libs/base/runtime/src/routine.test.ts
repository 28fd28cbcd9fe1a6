import { afterEach, expect, jest, test } from '@jest/globals';
import { Log } from '@sluice/telemetry';
import { Routine } from './routine.js';

afterEach(() => jest.useRealTimers());

test('a resting routine leaves out the runs of its interval, but runs when it is asked', async () => {
  jest.useFakeTimers();
  let runs = 0;
  const routine = new Routine('Counting', new Log('error'), async () => runs++).every(100);
  const runsIn = async (ms: number) => {
    runs = 0;
    await jest.advanceTimersByTimeAsync(ms);
    return runs;
  };
  routine.rest(350);
  expect([await runsIn(300), await runsIn(200)]).toEqual([0, 2]);
  routine.rest(10_000);
  routine.within(10);
  expect(await runsIn(300)).toBe(1);
  routine.rest(0);
  expect(await runsIn(300)).toBe(3);
  await routine.stop();
});
