import { expect, test } from '@jest/globals';
import { tagsSchema } from '../money/tags.js';
import { workflowDefinitionSchema } from '../workflows/workflows.js';
import { metadataSchema } from './validation.js';

const pairs = (count, value) => Object.fromEntries(Array.from({ length: count }, (_, index) => [`k${index}`, value]));

test.each([
  ['metadata', metadataSchema],
  ['tags', tagsSchema],
  ['steps', workflowDefinitionSchema.shape.steps],
])('%s that are all wrong give few complaints, however many there are', (_name, schema) => {
  expect(schema.safeParse(pairs(20_000, 0)).error.issues.length).toBeLessThan(300);
});

test('one pair too many is refused, and not dropped', () => {
  expect(metadataSchema.parse(pairs(16, ''))).toEqual(pairs(16, ''));
  for (const count of [17, 18])
    expect(metadataSchema.safeParse(pairs(count, '')).error.message).toContain('At most 16');
});
