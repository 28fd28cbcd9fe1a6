import { expect, test } from '@jest/globals';
import { checkChoices, repeatedNames, resultsMismatch } from './notices';

test('a name that several documents have is told once', () => {
  expect(repeatedNames(['a.pdf', 'b.pdf', 'a.pdf', 'a.pdf'].map((name) => ({ name })))).toEqual(['a.pdf']);
});

test('results with other columns than those asked for are warned of', () => {
  const columns = ['text', 'Mood', 'sluice_cost', 'error'];
  expect(resultsMismatch(columns, ['answer'])).toContain('answer, cost, error');
  expect(resultsMismatch(columns, ['mood'])).toBeUndefined();
  expect(resultsMismatch(['text', 'cost'], ['mood'])).toBeUndefined();
});

test('choices need commas between them', () => {
  expect(checkChoices('good; mixed; bad')).toContain('commas');
  expect(checkChoices('good, bad; very')).toBeUndefined();
});
