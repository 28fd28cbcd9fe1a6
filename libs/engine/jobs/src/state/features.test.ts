import { expect, test } from '@jest/globals';
import { Features } from './features.js';

const NAMES = ['batch', 'run', 'trial', 'responses'] as const;

function featuresWith(names, heard = []) {
  const features = new Features();
  for (const name of names) features.join(name, { onEnded: (_, ended) => heard.push([name, ended.length]) });
  return features;
}

test.each(NAMES)('a process does not start without %s', (missing) => {
  const features = featuresWith(NAMES.filter((name) => name !== missing));
  expect(() => features.onApplicationBootstrap()).toThrow(`"${missing}" has not joined`);
});

test("a kind of group hears only of its own jobs' ends", () => {
  const heard = [];
  const ended = ['run', null, 'batch', 'run'].map((groupKind) => ({ job: { groupKind } }));
  featuresWith(NAMES, heard).jobsEnded(undefined, ended);
  expect(Object.fromEntries(heard)).toEqual({ responses: 4, run: 2, batch: 1 });
});
