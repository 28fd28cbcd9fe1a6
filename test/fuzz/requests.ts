// Makes requests from an OpenAPI document: mostly as it describes them, with something wrong here and there.
import fc from 'fast-check';

const ODD_TEXTS = [
  '',
  ' ',
  '\0',
  '\ud800',
  '🌍',
  "'; --",
  '%',
  '../..',
  '__proto__',
  'constructor',
  '{{a}}',
  '-1',
  '1e999',
  '0000-01-01',
  '9999-12-31T23:59:59Z',
  'x'.repeat(3000),
];
const ODD_NUMBERS = [0, -1, 0.5, 2 ** 31, 2 ** 53, 1e300, 1e-300];
const oddText = fc.constantFrom(...ODD_TEXTS);
const odd = fc.oneof(
  oddText,
  fc.constantFrom<unknown>(...ODD_NUMBERS, null, true, [], {}, [null], [[]], { toString: 1 }),
);

/** Real values for fields and parameters by name, so that requests get past the first check. */
export type Known = Record<string, unknown[]>;

function valueOf(document, schema, name: string, known: Known, depth = 0): fc.Arbitrary<unknown> {
  if (schema.$ref)
    return valueOf(document, document.components.schemas[schema.$ref.split('/').at(-1)], name, known, depth);
  const inner = (of, innerName = name) => valueOf(document, of, innerName, known, depth + 1);
  const branches = schema.anyOf ?? schema.oneOf ?? schema.allOf;
  let fitting: fc.Arbitrary<unknown> = odd;
  if (schema.enum) fitting = fc.constantFrom(...schema.enum);
  else if (schema.type === 'array')
    fitting = fc.array(inner(schema.items ?? {}), { minLength: schema.minItems, maxLength: 2 });
  else if (known[name] && !schema.properties?.model) fitting = fc.constantFrom(...known[name]);
  else if (branches) fitting = fc.oneof(...branches.map((branch) => inner(branch)));
  else if (schema.type === 'boolean') fitting = fc.boolean();
  else if (schema.type === 'string') fitting = fc.oneof(fc.constant('a'), oddText);
  else if (/integer|number/.test(schema.type))
    fitting = fc.constantFrom(1, 2, schema.minimum ?? 0, schema.maximum ?? 100);
  else if (schema.type === 'object' && depth < 5) {
    const members = Object.entries(schema.properties ?? { a: schema.additionalProperties ?? {} });
    // Few optional fields at a time, or nearly every request would have a fault.
    const chosen = members.map(([key, of]) => [
      key,
      schema.required?.includes(key)
        ? inner(of, key)
        : fc.oneof({ arbitrary: fc.constant(undefined), weight: 3 }, inner(of, key)),
    ]);
    fitting = fc.record(Object.fromEntries(chosen));
  }
  return fc.oneof({ arbitrary: fitting, weight: 12 }, odd);
}

function inUrl(value: unknown) {
  const encoded = encodeURIComponent((typeof value === 'string' ? value : JSON.stringify(value)).toWellFormed());
  return encoded === '' ? '%20' : encoded;
}

export function requestsFor(
  document,
  path: string,
  { parameters = [], requestBody },
  known: Known,
  count: number,
  seed: number,
) {
  const schema = requestBody?.content['application/json']?.schema;
  const own = {
    ...known,
    id: known[path.split('/').findLast((step, at, steps) => steps[at + 1] === '{id}')] ?? known.id,
  };
  const values = parameters.map((parameter) =>
    fc.tuple(fc.constant(parameter), valueOf(document, parameter.schema ?? {}, parameter.name, own), fc.nat(2)),
  );
  const body = schema ? valueOf(document, schema, '', known) : fc.oneof(fc.constant(undefined), odd);
  return fc.sample(fc.tuple(fc.tuple(...values), body), { seed, numRuns: count }).map(([given, value]) => {
    const query = given
      .filter(([{ in: where, required }, , lot]) => where === 'query' && (required || lot === 0))
      .map(([{ name }, one]) => `${name}=${inUrl(one)}`);
    const filled = path.replace(/\{(\w+)\}/g, (_all, name) =>
      inUrl(given.find(([parameter]) => parameter.name === name)?.[1] ?? own[name]?.[0] ?? 'a'),
    );
    return { url: `${filled}?${query.join('&')}`, body: JSON.stringify(value) };
  });
}
