import { parseYaml } from './yaml.js';

test.each([
  ['steps:\n  a:\n    search:\n      query: {{args.q}}', 'steps.a.search.query, line 4: Put'],
  ['messages: [{ content: Hello }, { content: {{input.text}} }]', 'messages.1.content, line 1: Put'],
  ['a: 1\nquery: {{args.q}} and more', 'Line 2 is not valid YAML. Put'],
  ['http: { path: /people/{{args.login}} }', 'Line 1 is not valid YAML. Put'],
  ["a: 1\na: '{{input}}'", 'Map keys must be unique'],
])('%j is refused with its place', (text, message) => {
  expect(() => parseYaml(text)).toThrow(message);
});

test('a {{…}} that YAML reads as text is left alone', () => {
  expect(parseYaml("a: '{{x}}'\nb: /t/{{x}}\nc: {d: {e: 1}}")).toEqual({
    a: '{{x}}',
    b: '/t/{{x}}',
    c: { d: { e: 1 } },
  });
});
