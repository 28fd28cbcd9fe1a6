import { afterEach, expect, jest, test } from '@jest/globals';
import { StreamBeat } from './stream-beat.js';

afterEach(() => void jest.useRealTimers());

test('a lone stream hardly waits, many wait together for at most 50 ms, and the wait ends with the crowd', () => {
  jest.useFakeTimers({ now: 0 });
  const beat = new StreamBeat();
  const waitsOf = (streams) => {
    const [startMs, waitsMs] = [Date.now(), []];
    for (let stream = 0; stream < streams; stream++) beat.onNext(() => waitsMs.push(Date.now() - startMs));
    jest.runAllTimers();
    expect(waitsMs).toHaveLength(streams);
    return [...new Set(waitsMs)];
  };
  expect([1, 1, 500, 500, 1, 1].map(waitsOf)).toEqual([[1], [1], [1], [50], [50], [1]]);
});
