import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { Capacity } from './capacity.js';
import { FairShare } from './fair-share.js';
import { tenantOf } from './tenant.js';
import { chooseTurns } from './turns.js';

const TICK_MS = 250;
const PAGE_JOBS = 8;

/** One gate in simulated time. Jobs arrive, are let through as the release loop does it, run, and give back what they took. */
class World {
  nowMs = 0;
  readonly waiting = new Map();
  readonly started = [];
  running = [];
  readonly capacity: Capacity;
  private readonly share: FairShare;
  private count = 0;

  constructor(total, reserve = 0, weights = {}) {
    this.capacity = new Capacity(total, reserve);
    this.share = new FairShare((department) => weights[department] ?? 1);
  }

  add(flow, { need = 1, ticks = 1 } = {}) {
    const job = { id: String(this.count++), flow, need, ticks, atMs: this.nowMs, startMs: undefined };
    this.waiting.set(flow, [...(this.waiting.get(flow) ?? []), job]);
    return job;
  }

  /** Keeps a flow from ever running out of work. */
  topUp(flow, job = {}) {
    while ((this.waiting.get(flow)?.length ?? 0) <= this.capacity.total) this.add(flow, job);
  }

  release() {
    for (let isCutShort = true; isCutShort;) {
      const flows = [...this.waiting]
        .filter(([, jobs]) => jobs.length > 0)
        .map(([flow, jobs]) => ({
          tenant: tenantOf('standard', flow),
          jobs: jobs.slice(0, PAGE_JOBS).map((job) => Object.assign(job, { waitedMs: this.nowMs - job.atMs })),
          hasMore: jobs.length >= PAGE_JOBS,
        }));
      const round = chooseTurns(flows, { capacity: this.capacity, amountOf: (need) => need }, this.share, this.nowMs);
      for (const { job: chosen, portion } of round.turns) {
        const job = this.waiting.get(portion.tenant.flow).find(({ id }) => id === chosen.id);
        this.waiting.set(
          job.flow,
          this.waiting.get(job.flow).filter((other) => other !== job),
        );
        this.running.push(Object.assign(job, { portion, startMs: this.nowMs }));
        this.started.push(job);
      }
      ({ isCutShort } = round);
    }
    if (this.capacity.free < 0) throw new Error('More was given out than there is.');
  }

  run(ticks, beforeEach = () => undefined as unknown, afterRelease = () => undefined as unknown) {
    for (let tick = 0; tick < ticks; tick++) {
      beforeEach();
      this.release();
      afterRelease();
      this.nowMs += TICK_MS;
      const hasEnded = (job) => job.startMs + job.ticks * TICK_MS <= this.nowMs;
      for (const job of this.running.filter(hasEnded)) this.capacity.giveBack(job.portion);
      this.running = this.running.filter((job) => !hasEnded(job));
    }
  }

  sum(prefix) {
    return this.started.filter(({ flow }) => flow.startsWith(prefix)).length;
  }
}

const between = (min, max) => fc.integer({ min, max });
const flows = fc.constantFrom('a/1/', 'a/1/x', 'a/2/', 'b/1/', 'b/2/', 'c/1/');
const check = (property, numRuns = 40) => fc.assert(property, { seed: 15, numRuns });

test('no job starves, however large it is and however much smaller work keeps coming', () => {
  const rivals = fc.uniqueArray(fc.record({ flow: flows, need: between(1, 6), ticks: between(1, 12) }), {
    minLength: 1,
    selector: ({ flow }) => flow,
  });
  check(
    fc.property(rivals, flows, between(1, 20), between(1, 5), (others, flow, need, weight) => {
      const world = new World(20, 0, { a: weight });
      const keepComing = () => {
        for (const other of others) if (!(world.waiting.get(other.flow)?.length > 2)) world.add(other.flow, other);
      };
      world.run(20, keepComing);
      const job = world.add(flow, { need });
      world.run(400, keepComing);
      expect(job.startMs).toBeDefined();
    }),
  );
});

test('starts follow the weights, at any number of slots, and users and batches share evenly', () => {
  check(
    fc.property(between(1, 6), between(1, 6), between(1, 24), (a, b, slots) => {
      const world = new World(slots, 0, { a, b });
      world.run(Math.ceil(1200 / slots), () => ['a/1/', 'a/1/x', 'a/2/', 'b/1/'].forEach((flow) => world.topUp(flow)));
      expect(Math.abs(world.sum('a/') / world.started.length - a / (a + b))).toBeLessThan(0.05);
      expect(Math.abs(world.sum('a/2/') / world.sum('a/') - 0.5)).toBeLessThan(0.05);
      expect(Math.abs(world.sum('a/1/x') / world.sum('a/1/') - 0.5)).toBeLessThan(0.05);
    }),
  );
});

test('what departments occupy follows the weights, however long or large their jobs are', () => {
  const job = fc.record({ need: between(1, 3), ticks: between(1, 30) });
  check(
    fc.property(between(1, 4), between(1, 4), job, job, (a, b, ofA, ofB) => {
      const world = new World(60, 0, { a, b });
      const occupied = { a: 0, b: 0 };
      world.run(
        200,
        () => [world.topUp('a/1/', ofA), world.topUp('b/1/', ofB)],
        () => ['a', 'b'].forEach((name) => (occupied[name] += world.capacity.occupiedBy(`standard/${name}`))),
      );
      expect(Math.abs(occupied.a / (occupied.a + occupied.b) - a / (a + b))).toBeLessThan(0.07);
    }),
    25,
  );
});

test('nothing waits while it could run', () => {
  const arrivals = fc.array(fc.array(fc.record({ flow: flows, ticks: between(1, 20) }), { maxLength: 30 }), {
    maxLength: 30,
  });
  check(
    fc.property(arrivals, between(1, 40), between(0, 4), (byTick, main, reserve) => {
      const world = new World(main + reserve, reserve);
      const left = [...byTick];
      world.run(
        60,
        () => left.shift()?.forEach((job) => world.add(job.flow, job)),
        () => {
          for (const [flow, jobs] of world.waiting)
            if (jobs.length > 0) expect(world.capacity.fits(tenantOf('standard', flow), 1)).toBe(false);
        },
      );
    }),
  );
});

test('a large job that a long call keeps out traps nobody, and runs when that call has ended', () => {
  check(
    fc.property(flows, flows, between(11, 20), (large, small, need) => {
      const world = new World(20);
      world.add('c/1/', { need: 10, ticks: 400 });
      world.run(1);
      const job = world.add(large, { need });
      const others = [];
      world.run(390, () => world.nowMs % 1000 === 0 && others.push(world.add(small, { ticks: 2 })));
      expect(Math.max(...others.map(({ startMs, atMs }) => startMs - atMs))).toBeLessThanOrEqual(2000);
      world.run(14, () => world.add(small, { ticks: 2 }));
      expect(job.startMs).toBeDefined();
    }),
  );
});

test('a flood leaves the reserve, and so does each of the next', () => {
  const world = new World(256, 16);
  const flood = (flow) => {
    world.run(1, () => world.topUp(flow, { ticks: 100 }));
    return world.sum(flow);
  };
  expect(['a/1/', 'a/1/x', 'a/2/', 'a/3/', 'b/1/', 'c/1/', 'd/1/'].map(flood)).toEqual([240, 0, 8, 0, 6, 2, 0]);
});

test('being idle earns no credit, and having been alone leaves no debt', () => {
  const world = new World(1);
  world.run(1, () => world.add('b/1/'));
  world.run(1000, () => world.topUp('a/1/'));
  world.run(100, () => [world.topUp('a/1/'), world.topUp('b/1/')]);
  expect(Math.abs(world.sum('b/') - 51)).toBeLessThanOrEqual(1);
});

test('the worked example of the architecture page', () => {
  const world = new World(256, 16, { research: 3 });
  const slotsOf = (...prefixes) =>
    prefixes.map((prefix) => world.running.filter(({ flow }) => flow.startsWith(prefix)).length);
  for (let count = 0; count < 5000; count++) world.add('research/cy/batch_1', { ticks: 4 });
  for (let count = 0; count < 1000; count++) world.add('legal/ada/', { ticks: 40 });
  for (let count = 0; count < 1000; count++) world.add('legal/bo/', { ticks: 40 });
  for (const ticks of [1, 9, 50]) {
    world.run(ticks);
    world.release();
    expect(slotsOf('research', 'legal/ada', 'legal/bo')).toEqual([180, 30, 30]);
  }
  const call = world.add('sales/di/');
  world.release();
  expect(call.startMs).toBe(call.atMs);
});
