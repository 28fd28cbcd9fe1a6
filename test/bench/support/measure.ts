import { eventually } from '../../support/eventually.js';
import { readFileSync } from 'node:fs';
import type { Mode } from '../../support/needs.js';
import type { Program } from '../../support/processes.js';
import { Stack, type StackOptions } from '../../support/stack.js';

interface Bounds {
  atMost?: number;
  atLeast?: number;
}

function verdictOn(value: number, { atMost = Infinity, atLeast = -Infinity }: Bounds) {
  const words = [atLeast > -Infinity && `at least ${atLeast}`, atMost < Infinity && `at most ${atMost}`];
  const isMet = value <= atMost && value >= atLeast;
  return { isMet, text: words.some(Boolean) ? `${words.filter(Boolean).join(', ')}: ${isMet ? 'met' : 'MISSED'}` : '' };
}

/**
 * Prints a figure. One that is outside its bounds makes the run fail. Where Sluice has not reached its `goal` yet, that is
 * printed with its own verdict, and the bounds only catch a step back.
 */
export function report(
  name: string,
  value: number,
  unit: string,
  { goal, ...bounds }: Bounds & { goal?: Bounds } = {},
) {
  const { isMet, text } = verdictOn(value, bounds);
  if (!isMet) process.exitCode = 1;
  const verdicts = goal ? `goal ${verdictOn(value, goal).text}; guard ${text}` : text;
  const figure = value.toLocaleString(
    'en-US',
    value >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 },
  );
  console.log(`  ${name}: ${figure} ${unit}${verdicts ? ` (${verdicts})` : ''}`);
}

export async function withStack<Result>(
  options: StackOptions,
  use: (stack: Stack) => Promise<Result>,
  mode: Mode = 'distributed',
) {
  const stack = new Stack(mode);
  try {
    return await use(await stack.start({ ...options, env: { SLUICE_RETRY_BASE_MS: '1000', ...options.env } }));
  } finally {
    await stack.stop();
  }
}

/** The most resident memory that the process has ever had. Linux only. */
export function peakMegabytes({ child }: Program) {
  return Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))[1]) / 1024;
}

export function percentile(values: number[], percent: number) {
  return values.toSorted((a, b) => a - b)[Math.ceil((percent / 100) * values.length) - 1];
}

/** Takes each measure in turn, over and over, so that a slow minute of the machine hits all alike. Gives the medians. */
export async function interleaved<Name extends string>(measures: Record<Name, () => Promise<number>>, rounds = 5) {
  const names = Object.keys(measures) as Name[];
  const values = new Map(names.map((name) => [name, [] as number[]]));
  for (let round = 0; round < rounds; round++) {
    for (const name of round % 2 === 0 ? names : names.toReversed()) values.get(name).push(await measures[name]());
  }
  for (const [name, all] of values)
    console.log(`    (${name}: ${all.map((value) => Number(value.toPrecision(3))).join(', ')})`);
  return Object.fromEntries(names.map((name) => [name, percentile(values.get(name), 50)])) as Record<Name, number>;
}

/** Compares each turn with the one beside it, which the machine's drift has hit alike. */
export async function medianRatio(one: () => Promise<number>, other: () => Promise<number>, pairs: number) {
  const ratios = [];
  for (let pair = 0; pair < pairs; pair++) {
    const [first, second] = pair % 2 === 0 ? [await one(), await other()] : [await other(), await one()];
    ratios.push(pair % 2 === 0 ? first / second : second / first);
  }
  console.log(`    (ratios: ${ratios.map((ratio) => ratio.toFixed(2)).join(', ')})`);
  return percentile(ratios, 50);
}

export async function secondsFor(work: () => Promise<unknown>) {
  const startMs = performance.now();
  await work();
  return (performance.now() - startMs) / 1000;
}

/** The time that a program still takes, and its peak memory, which can be read only while it lives. */
export async function untilExit(program: Program) {
  let megabytes = 0;
  const sampling = setInterval(
    () => eventually(() => (megabytes = peakMegabytes(program)), 0).catch(() => undefined),
    100,
  );
  const seconds = await secondsFor(() => program.exited);
  clearInterval(sampling);
  return { seconds, megabytes };
}
