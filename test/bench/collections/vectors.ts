import { seeded } from '../../support/seeded.js';

export const WIDTH = 1536;
const [TOPICS, CONCEPTS, CONCEPTS_OF_TEXT] = [200, 2000, 12];
/** Of a vector's squared length. */
const SHARES = { common: 0.15, topic: 0.3, concepts: 0.4, noise: 0.15 };

/**
 * Makes up vectors that lie as embeddings do: all lean one way, each belongs to a topic, and those of a topic draw on
 * overlapping concepts. Uniform ones would have no near neighbours, and tight clusters would be too easy.
 */
export function vectorMaker() {
  const random = seeded(1);
  const below = (count: number) => Math.floor(random() * count);
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const pool = Float32Array.from({ length: 2 ** 23 }, () => normal() / Math.sqrt(WIDTH));
  const direction = (number: number) => pool.subarray(number * WIDTH, (number + 1) * WIDTH);
  return () => {
    const vector = new Float32Array(WIDTH);
    const add = (part: Float32Array, share: number) => {
      const weight = Math.sqrt(share);
      for (let at = 0; at < WIDTH; at++) vector[at] += weight * part[at];
    };
    const topic = below(TOPICS);
    add(direction(0), SHARES.common);
    add(direction(1 + topic), SHARES.topic);
    for (let count = 0; count < CONCEPTS_OF_TEXT; count++) {
      const concept = count % 2 ? below(CONCEPTS) : (topic * 10 + below(40)) % CONCEPTS;
      add(direction(1 + TOPICS + concept), SHARES.concepts / CONCEPTS_OF_TEXT);
    }
    add(pool.subarray(below(pool.length - WIDTH)), SHARES.noise);
    const length = Math.sqrt(similarity(vector, vector));
    for (let at = 0; at < WIDTH; at++) vector[at] /= length;
    return vector;
  };
}

export function similarity(one: Float32Array, other: Float32Array) {
  let sum = 0;
  for (let at = 0; at < WIDTH; at++) sum += one[at] * other[at];
  return sum;
}
