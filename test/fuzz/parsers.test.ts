import { test } from '@jest/globals';
import fc from 'fast-check';
import { PARSERS } from './parsers/properties.js';

test.each(Object.keys(PARSERS))('any input to the parser of %s gives a result or a clear refusal', (name) =>
  fc.assert(PARSERS[name].property, { seed: 1, numRuns: PARSERS[name].runs }),
);
