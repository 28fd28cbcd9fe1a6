import { statSync } from 'node:fs';

/** These take minutes, though their files are short. Begun late, one would run on alone while the other core idles. */
const SLOW = /\/(manual|demo|forms|poison|fairness|cross|upgrade|migration|silence)\.test\.ts$/;

/** Orders the suites for jest, which knows how long each takes only after a first run. */
export default class SlowFirst {
  sort(suites) {
    const weight = ({ path }) => (SLOW.test(path) ? 1e9 : 0) + statSync(path).size;
    return suites.toSorted((a, b) => weight(b) - weight(a));
  }

  cacheResults() {}
}
