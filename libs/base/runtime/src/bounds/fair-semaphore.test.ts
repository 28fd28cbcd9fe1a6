import { expect, test } from '@jest/globals';
import { FairSemaphore } from './fair-semaphore.js';

const of = (department: string, user = '') => ({ department, user });

test('a department gets half of what the others leave', () => {
  const semaphore = new FairSemaphore(16, 'things');
  const takeAll = (department: string) => {
    let count = 0;
    while (semaphore.tryAcquire(of(department))) count++;
    return count;
  };
  expect(['a', 'b', 'c', 'd', 'e', 'f'].map(takeAll)).toEqual([8, 4, 2, 1, 1, 0]);
});

test('departments take turns, and within each its users', async () => {
  const semaphore = new FairSemaphore(1, 'things');
  const order = [];
  const names = ['a1', 'a1', 'a1', 'a1', 'a2', 'b1', 'b1'];
  await Promise.all(names.map((name) => semaphore.use(of(name[0], name[1]), async () => order.push(name))));
  expect(order).toEqual(['a1', 'a1', 'b1', 'a2', 'b1', 'a1', 'a1']);
});

test('more than a share is granted when its department has nothing else, and leaves room for others', async () => {
  const semaphore = new FairSemaphore(10, 'things');
  const small = await semaphore.acquire(of('a'));
  const large = semaphore.acquire(of('a'), { amount: 1000 });
  expect(semaphore.tryAcquire(of('a'))).toBeUndefined();
  small.release();
  await large;
  expect(semaphore.tryAcquire(of('b'), 5)).toBeDefined();
});

test('one who waits too long is refused, and holds up nobody behind', async () => {
  const semaphore = new FairSemaphore(10, 'things');
  await semaphore.acquire(of('a'));
  const [large, small] = [semaphore.acquire(of('a'), { amount: 5, waitMs: 1 }), semaphore.acquire(of('a'))];
  await expect(large).rejects.toMatchObject({ fault: { status: 503, code: 'gateway_busy' } });
  await small;
});

test('releasing twice gives back once', () => {
  const semaphore = new FairSemaphore(4, 'things');
  const [{ release }] = [semaphore.tryAcquire(of('a')), semaphore.tryAcquire(of('a'))];
  release();
  release();
  expect([semaphore.tryAcquire(of('a')), semaphore.tryAcquire(of('a'))]).toEqual([expect.anything(), undefined]);
});

test("a permit grows while its department's share has room, and otherwise keeps what it has", () => {
  const semaphore = new FairSemaphore(10, 'things');
  const [one, other] = [semaphore.tryAcquire(of('a')), semaphore.tryAcquire(of('a'))];
  expect([one.growTo(4), one.growTo(5), other.growTo(2)]).toEqual([true, false, false]);
  one.release();
  expect(other.growTo(1000)).toBe(true);
});

test('busy departments cannot keep a large demand waiting for ever', async () => {
  const semaphore = new FairSemaphore(12, 'things');
  const held = ['a', 'b', 'a', 'b', 'a', 'b', 'a', 'b'].map((name) => semaphore.tryAcquire(of(name)));
  const large = semaphore.acquire(of('c'), { amount: 6 });
  held[0].release();
  expect(semaphore.tryAcquire(of('a'))).toBeUndefined();
  const next = semaphore.acquire(of('a'));
  held[1].release();
  (await large).release();
  await next;
});

test('one who leaves gives up their place in the line', async () => {
  const semaphore = new FairSemaphore(1, 'things');
  const [{ release }, leaving] = [semaphore.tryAcquire(of('a')), new AbortController()];
  const waiting = semaphore.acquire(of('b'), { signal: leaving.signal });
  leaving.abort(new Error('Gone'));
  await expect(waiting).rejects.toThrow('Gone');
  release();
  expect(semaphore.tryAcquire(of('c'))).toBeDefined();
});
