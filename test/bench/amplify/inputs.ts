import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { formWith } from '../../support/people.js';
import type { Stack } from '../../support/stack.js';
import { batchFiles, collectionBodies, definitions, PROMPTS, requests, sheets } from './crafted.js';
import type { Scene } from './scene.js';
import { PATTERNS, repeated, Schemas, type Size } from './shapes.js';

const MAX_INPUT_BYTES = 64 * 1024;
/** Leaves room for the rest of the request. */
const BYTES = MAX_INPUT_BYTES - 4096;
/** Just within the values and the bytes that compression may make of an input, and far beyond each. */
const COMPRESSED: Size[] = [
  { bytes: 96_000, patterns: [], maxDepth: 2 },
  { bytes: 700_000, patterns: [], maxDepth: 1 },
  { bytes: 4_000_000, patterns: ['"\\', 'a '], hasStructures: false, maxDepth: 2 },
  { bytes: 32_000_000, patterns: ['a '], hasStructures: false, maxDepth: 0 },
];
/** Of the 16 kB that a request's path and headers may have. */
const HEAD_BYTES = 15_000;
const HEADERS = [
  'cache-control',
  'anthropic-beta',
  'x-sluice-tags',
  'x-session-id',
  'cookie',
  'range',
  'x-forwarded-for',
  'origin',
];

export interface Operation {
  method: string;
  path: string;
  parameters?: { name: string; in: string; required?: boolean; schema?: object }[];
  requestBody?: { content: Record<string, { schema: object }> };
}

export interface Input {
  name: string;
  url: string;
  body?: string | Buffer | FormData;
  headers?: Record<string, string>;
  /** It may leave long work behind. */
  isCrafted?: boolean;
}

/** All that is sent to one endpoint. The first is the least that it takes. */
export async function* inputsFor(operation: Operation, document, scene: Scene, stack: Stack): AsyncGenerator<Input> {
  const { path, parameters = [], requestBody } = operation;
  const schemas = new Schemas(document, scene.knownAt(path));
  const schema = requestBody?.content['application/json']?.schema;
  const urlWith = (given = {}) => {
    const values = Object.fromEntries(
      parameters.map(({ name, schema: of }) => [name, given[name] ?? schemas.least(of ?? {}, name)]),
    );
    const query = parameters.filter(
      ({ name, required, in: where }) => where === 'query' && (required || name in given),
    );
    const spelt = (name: string) => encodeURIComponent(String(values[name])).slice(0, HEAD_BYTES).replace(/%.?$/, '');
    return `${path.replace(/\{(\w+)\}/g, (_all, name) => spelt(name))}?${query.map(({ name }) => `${name}=${spelt(name)}`).join('&')}`;
  };
  const least = schema && (schemas.least(schema, '') as object);
  const json = (name: string, value: unknown, url = urlWith()): Input => {
    const body = JSON.stringify(value);
    assert.ok(body.length <= MAX_INPUT_BYTES, `${path} ${name} has ${body.length} bytes`);
    return { name, url, body };
  };
  const file = (name: string, content: string | Buffer) => {
    assert.ok(content.length <= MAX_INPUT_BYTES, `${name} has ${content.length} bytes`);
    const form = formWith(content, 'file');
    form.set('purpose', 'batch');
    return form;
  };
  const plain = schema
    ? json('the least', least)
    : { name: 'the least', url: urlWith(), body: requestBody && file('', 'a\nb@example.com\n') };
  yield plain;

  for (const { name, schema: of = {}, in: where } of parameters)
    if (where === 'query' && name !== 'wait')
      for (const [how, value] of schemas.inflations(of, undefined, name, { bytes: HEAD_BYTES }))
        yield { ...plain, name: `?${name}${how}`, url: urlWith({ [name]: value }) };
  if (!requestBody) return;
  if (path.startsWith('/v1/') && least && ('model' in least || 'requests' in least))
    for (const header of HEADERS)
      for (const unit of [' ', ',', 'a=b,', '%'])
        yield { ...plain, name: `${header} of "${unit}"`, headers: { [header]: `x${repeated(unit, HEAD_BYTES)}x` } };

  if (!schema) {
    for (const [name, content] of Object.entries(await sheets(BYTES)))
      yield { ...plain, name, body: file(name, content) };
    for (const [name, [, content]] of Object.entries(batchFiles(scene.stored, BYTES)))
      yield { ...plain, name, body: file(name, content) };
    for (const unit of PATTERNS)
      yield { ...plain, name: `a file of ${JSON.stringify(unit)}`, body: file(unit, repeated(unit, BYTES)) };
    return;
  }

  for (const [how, value] of schemas.inflations(schema, least, '', { bytes: BYTES })) yield json(`body${how}`, value);
  for (const size of COMPRESSED)
    for (const [how, value] of schemas.inflations(schema, least, '', size)) {
      const text = JSON.stringify(value);
      const body = text.length > size.bytes / 2 && gzipSync(text);
      // A request with a key is also read for its hash.
      const headers = { 'content-encoding': 'gzip', 'idempotency-key': randomUUID() };
      if (body && body.length <= MAX_INPUT_BYTES)
        yield { ...plain, name: `body${how}, ${size.bytes} bytes in gzip`, body, headers };
    }

  const crafted = (...given: Parameters<typeof json>) => ({ ...json(...given), isCrafted: true });
  const fields = schemas.resolve(schema).properties ?? {};
  if ('definition' in fields || 'steps' in fields)
    for (const [name, definition] of Object.entries(definitions(scene.stored, BYTES)))
      yield crafted(name, 'steps' in fields ? definition : { definition });
  for (const [name, [endpoint, body]] of Object.entries(requests(scene.stored, BYTES))) {
    if ('body' in fields && 'endpoint' in fields) yield crafted(name, { ...least, endpoint, body });
    else if (path === endpoint || (path.endsWith('/chat') && endpoint.includes('chat'))) yield crafted(name, body);
  }
  for (const [name, body] of Object.entries(collectionBodies(BYTES)))
    if (Object.keys(body).every((field) => field in fields)) yield crafted(name, body);
  if ('requests' in fields) {
    const params = { template: 'long', variables: { a: 1 } };
    yield crafted('lines that fill in a template', {
      requests: Array.from({ length: 800 }, (_, at) => ({ custom_id: `${at}`, params })),
    });
  }
  if ('input_file_id' in fields)
    for (const [name, [endpoint, content]] of Object.entries(batchFiles(scene.stored, BYTES)))
      yield crafted(name, { ...least, endpoint, input_file_id: (await scene.sender.upload(content)).id });
  if (path.includes('sheets/{file}'))
    for (const [name, content] of Object.entries(await sheets(BYTES))) {
      const { id } = await stack.admin.post(`/keys/${scene.sender.keyId}/sheets`, file(name, content));
      for (const [how, prompt] of 'prompt' in fields ? Object.entries(PROMPTS) : [['', undefined]])
        yield crafted(`${name} ${how}`, { ...least, prompt }, urlWith({ file: id }));
    }
}
