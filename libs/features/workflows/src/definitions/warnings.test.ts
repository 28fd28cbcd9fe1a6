import { expect, test } from '@jest/globals';
import { graphOf } from './graph.js';

const schema = { properties: { docs: { type: 'array' }, name: { type: 'string' } } };
const embed = (input: string) => ({ endpoint: '/v1/embeddings' as const, call: { model: 'm', input } });

test.each([
  [{ call: { temperature: '{{input.heat}}' } }, [true]],
  [{ call: { messages: '{{input.history}}' } }, [true]],
  [{ call: { messages: [{ role: 'user', content: '{{input.docs}}' }] } }, []],
  [embed('{{ input.docs }}'), [true]],
  [embed('{{steps.parts}}'), [true]],
  [embed('{{chunks(input.name, 9)}}'), [true]],
  [embed('{{input.other}}'), [false]],
  [embed('{{input.name}}'), []],
  [embed('Title: {{input.docs}}'), []],
])('%j has the warnings %j', (step, certainties) => {
  const parts = { for_each: '[1]', max_items: 1, value: 'item' };
  const { warnings } = graphOf({ input_schema: schema, steps: { parts, step } });
  expect(warnings.map(({ isCertain }) => isCertain)).toEqual(certainties);
});
