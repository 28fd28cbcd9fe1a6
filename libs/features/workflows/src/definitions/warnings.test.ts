import { expect, test } from '@jest/globals';
import { graphOf } from './graph.js';

const schema = { properties: { docs: { type: 'array' }, name: { type: 'string' }, heat: {}, history: {}, other: {} } };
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
  [{ value: 'input.nmae + input.nmae + input.?extra.orValue(1)' }, [false]],
  [{ http: { service: 'crm', body: { expr: 'input' } } }, [false]],
  [
    { agent: { call: {}, tools: { a: { parameters: schema, value: 'args.name', approve: { if: 'args.nmae' } } } } },
    [false],
  ],
  [embed('Title: {{input.docs}}'), []],
])('%j has the warnings %j', (step, certainties) => {
  const parts = { for_each: '[1]', max_items: 1, value: 'item' };
  const { warnings } = graphOf({ input_schema: schema, steps: { parts, step } });
  expect(warnings.map(({ isCertain }) => isCertain)).toEqual(certainties);
});

test('a condition in braces is told to drop them', () => {
  expect(() => graphOf({ steps: { a: { if: '{{input.go}}', value: 1 } } })).toThrow('leave out the {{ and }}');
});
