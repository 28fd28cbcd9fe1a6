/** Numbers from 0 to 1, the same for the same seed. */
export function seeded(seed: number) {
  let state = seed;
  return () => (state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32;
}

/** Lengths of answers in tokens, with three kinds of long tail. */
export const LONG_TAILS: Record<string, (random: () => number) => number> = {
  'log-normal': (random) => 40 * Math.exp(Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random())),
  Pareto: (random) => 20 / (1 - random()) ** (1 / 1.5),
  'one in twenty is twenty times as long': (random) => (random() < 0.05 ? 400 : 20),
};
