import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { MAX_PART_LENGTH, partsOf } from './parts.js';

const [MARKDOWN, PLAIN] = [{ isMarkdown: true }, { isMarkdown: false }];

test('a part of Markdown begins with the headings above it, and a comment in code is none', () => {
  const text = '# Shop\n## Refunds\nFive days.\n```\n# code\n```\n## Soon\n\n## Delivery\nTwo days.\n';
  expect(partsOf(text, MARKDOWN)).toEqual([
    '# Shop\n\n## Refunds\n\nFive days.\n```\n# code\n```',
    '# Shop\n## Soon',
    '# Shop\n\n## Delivery\n\nTwo days.',
  ]);
  expect(partsOf(text.replaceAll('\n', ' \r\n'), MARKDOWN)).toEqual(partsOf(text, MARKDOWN));
});

test('a paragraph that is put in front leaves nearly all later parts as they were', () => {
  const text = Array.from({ length: 300 }, (_, at) => `Paragraph ${at}. ${'Words. '.repeat(30)}`).join('\n\n');
  const before = new Set(partsOf(text, PLAIN));
  const changed = partsOf(`${'New. '.repeat(60)}\n\n${text}`, PLAIN).filter((part) => !before.has(part));
  expect(before.size).toBeGreaterThan(40);
  expect(changed.length).toBeLessThan(5);
});

test('no part is empty, too long or has half a character, and plain text loses only white space', () => {
  const run = fc.tuple(fc.constantFrom('a', '😀', ' ', '\n', '\r\n', '. ', '\n# h', '\n### ', '```'), fc.nat(2000));
  const texts = fc.array(run).map((runs) => runs.map(([unit, count]) => unit.repeat(count)).join(''));
  fc.assert(
    fc.property(texts, (text) => {
      const isBad = (part: string) => part.trim() === '' || part.length > MAX_PART_LENGTH || !part.isWellFormed();
      expect([...partsOf(text, MARKDOWN), ...partsOf(text, PLAIN)].filter(isBad)).toEqual([]);
      expect(partsOf(text, PLAIN).join('').replace(/\s/g, '')).toBe(text.replace(/\s/g, ''));
    }),
    { seed: 1 },
  );
});
