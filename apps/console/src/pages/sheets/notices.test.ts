import { expect, test } from '@jest/globals';
import { repeatedNames } from './notices';

test('a name that several documents have is told once', () => {
  expect(repeatedNames(['a.pdf', 'b.pdf', 'a.pdf', 'a.pdf'].map((name) => ({ name })))).toEqual(['a.pdf']);
});
