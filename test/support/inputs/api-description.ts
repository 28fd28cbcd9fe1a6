import { Ajv2020 } from 'ajv/dist/2020.js';
import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { conformancePath } from '../needs.js';

/** OpenRouter's or OpenAI's published OpenAPI document. */
export class ApiDescription {
  readonly document;
  private readonly ajv = new Ajv2020({ strict: false, validateFormats: false, validateSchema: false, logger: false });

  constructor(vendor: 'openrouter' | 'openai') {
    const text = readFileSync(conformancePath(`${vendor}-openapi.yaml`), 'utf8');
    this.document = parse(text, (_key, value) => modernise(value), { maxAliasCount: -1 });
    // The document marks this list as open, and the simulator's own providers are not in it.
    delete this.document.components.schemas.ProviderName?.enum;
    this.ajv.addSchema(this.document, 'api');
  }

  resolve(schema) {
    const { $ref, ...beside } = schema;
    return $ref ? this.resolve({ ...this.document.components.schemas[$ref.split('/').pop()], ...beside }) : schema;
  }

  requestSchema(path: string) {
    return this.document.paths[path]?.post.requestBody.content['application/json'].schema;
  }

  allowsRequest(path: string, body: unknown) {
    return this.faultsAt([path, 'post', 'requestBody', 'content', 'application/json'], body).length === 0;
  }

  /** What is wrong with an answer, or with one event of a stream. */
  faultsOfAnswer(method: string, path: string, status: number, body: unknown, type = 'application/json') {
    return this.faultsAt([path, method, 'responses', String(status), 'content', type], body);
  }

  private faultsAt(steps: string[], value: unknown): string[] {
    const pointer = steps.map((step) => encodeURIComponent(step.replaceAll('/', '~1'))).join('/');
    const validate = this.ajv.getSchema(`api#/paths/${pointer}/schema`);
    if (!validate) return [`The description has no ${steps.join(' ')}.`];
    if (validate(value)) return [];
    return validate.errors.map(({ instancePath, message }) => `${instancePath} ${message}`);
  }
}

/** Both documents keep some keywords of earlier drafts of JSON Schema. */
function modernise(value) {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  const { nullable, $recursiveAnchor, $recursiveRef, ...rest } = value;
  if (nullable === true) return { anyOf: [rest, { type: 'null' }] };
  return nullable === false || $recursiveAnchor || $recursiveRef ? rest : value;
}
