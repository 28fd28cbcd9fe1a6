/** Each thing that a program can rely on in an OpenAPI document, and each thing that it must send, as one line. */
function surfaceOf(document) {
  const [offered, required] = [new Set<string>(), new Set<string>()];
  const walk = (given, place: string, isSent: boolean, within: string[] = []) => {
    if (!given || within.includes(given.$ref)) return;
    if (given.$ref)
      return walk(document.components.schemas[given.$ref.split('/').at(-1)], place, isSent, [...within, given.$ref]);
    if (given.type) offered.add(`${place} as ${given.type}`);
    if (isSent) for (const value of given.enum ?? []) offered.add(`${place} = ${value}`);
    for (const name of given.required ?? []) (isSent ? required : offered).add(`${place}.${name} always`);
    for (const [name, inner] of Object.entries(given.properties ?? {})) {
      offered.add(`${place}.${name}`);
      walk(inner, `${place}.${name}`, isSent, within);
    }
    walk(given.items, `${place}[]`, isSent, within);
    for (const inner of [given.allOf, given.anyOf, given.oneOf].flat().filter(Boolean))
      walk(inner, place, isSent, within);
  };
  for (const [path, methods] of Object.entries<object>(document.paths)) {
    for (const [method, { parameters = [], requestBody, responses }] of Object.entries(methods)) {
      const route = `${method.toUpperCase()} ${path}`;
      offered.add(route);
      for (const { name, in: where, required: isRequired, schema } of parameters) {
        offered.add(`${route} ${where}.${name}`);
        if (isRequired) required.add(`${route} ${where}.${name} always`);
        walk(schema, `${route} ${where}.${name}`, true);
      }
      for (const { schema } of Object.values<{ schema }>(requestBody?.content ?? {}))
        walk(schema, `${route} request`, true);
      for (const [status, { content = {} }] of Object.entries<{ content }>(responses)) {
        for (const { schema } of Object.values<{ schema }>(content)) walk(schema, `${route} ${status}`, false);
      }
    }
  }
  return { offered, required };
}

/** What a program written against the earlier document would miss, or would now have to send. */
export function breaksBetween(earlier, later) {
  const [before, after] = [surfaceOf(earlier), surfaceOf(later)];
  // What is required inside a new field binds no old program.
  const bindsOldPrograms = (line: string) =>
    [line.replace(/(\[\])?\.[^.]+$/, ''), line.replace(/ \w+\.[^.]+$/, '')].some((holder) =>
      before.offered.has(holder),
    );
  return [
    ...[...before.offered.difference(after.offered)].map((line) => `Lost: ${line}`),
    ...[...after.required.difference(before.required)]
      .filter(bindsOldPrograms)
      .map((line) => `Newly required: ${line}`),
  ];
}
