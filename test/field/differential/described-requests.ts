import type { ApiDescription } from '../../support/inputs/api-description.js';
import { PLAIN_REQUESTS } from '../../support/inputs/plain-requests.js';

/** Long lists, such as that of the providers, are only sampled. */
const MAX_CHOICES = 8;

export interface DescribedRequest {
  /** The field that is tried, and the value or the branch that it has. */
  name: string;
  path: string;
  body: Record<string, unknown>;
}

type Variant = [name: string, value: unknown];

/**
 * Valid requests that between them have every field of a description, at any depth, in every shape. Each is a plain
 * request with one field set. A named schema is explored where it first appears in an endpoint.
 */
export function describedRequests(description: ApiDescription): DescribedRequest[] {
  return Object.entries(PLAIN_REQUESTS).flatMap(([path, plain]) => {
    const schema = description.requestSchema(path);
    if (!schema) return [];
    const variants = new Explorer(description, plain.model).variantsOf(schema, '');
    const bodies = variants.map(([name, value]) => {
      const field = /\w+/.exec(name)?.[0];
      return { name: path + name, path, body: field ? { ...plain, [field]: value[field] } : plain };
    });
    const distinct = new Map(bodies.map((request) => [JSON.stringify(request.body), request]));
    return [...distinct.values()].filter(({ body }) => description.allowsRequest(path, body));
  });
}

class Explorer {
  private readonly explored = new Set<string>();

  constructor(
    private readonly description: ApiDescription,
    private readonly model: string,
  ) {}

  /** The first is the least value that fits, and the only one if `isWide` is false. */
  variantsOf(given, field: string, isWide = true): Variant[] {
    if (given.$ref && this.explored.has(given.$ref)) isWide = false;
    if (given.$ref && isWide) this.explored.add(given.$ref);
    const schema = this.flatten(given);
    const some = <T>(all: T[]) => (isWide ? all : all.slice(0, 1));
    const { anyOf, oneOf = anyOf, ...common } = schema;
    if (oneOf) {
      const branches = some<[number, object]>([...oneOf.entries()]);
      return branches.flatMap(([index, branch]) =>
        this.variantsOf(common.properties ? { allOf: [common, branch] } : branch, field, isWide).map(
          ([name, value]): Variant => [`|${index}${name}`, value],
        ),
      );
    }
    const choices = 'const' in schema ? [schema.const] : schema.enum?.slice(0, MAX_CHOICES);
    if (choices) return some(choices).map((choice) => [`=${choice}`, choice]);
    const types = [schema.type ?? (schema.properties ? 'object' : 'string')].flat();
    return some(types).flatMap((type): Variant[] => {
      if (type === 'object') return this.objects(schema, isWide);
      if (type !== 'array') return some(this.scalars(type, schema, field)).map((value) => [`=${value}`, value]);
      const items = this.variantsOf(schema.items ?? {}, field, isWide);
      return items.map(([name, item]) => [`[]${name}`, Array(schema.minItems || 1).fill(item)]);
    });
  }

  private objects({ properties = {}, required = [], additionalProperties: others }, isWide: boolean): Variant[] {
    // A `type` says which branch is meant, even where it is optional.
    const needed = [...required, ...('type' in properties ? ['type'] : [])];
    const least = Object.fromEntries(
      needed.map((key) => [key, this.variantsOf(properties[key] ?? {}, key, false)[0][1]]),
    );
    if (!isWide) return [['', least]];
    const fields = Object.entries({ ...properties, ...(typeof others === 'object' && { 42: others }) });
    const withOneField = fields.flatMap(([key, inner]) =>
      this.variantsOf(inner, key).map(([name, value]): Variant => [`.${key}${name}`, { ...least, [key]: value }]),
    );
    return [['', least], ...withOneField];
  }

  private scalars(type: string, { minimum, maximum, minLength = 0, example }, field: string): unknown[] {
    if (type === 'null') return [null];
    if (type === 'boolean') return [false, true];
    if (type !== 'string') {
      const usual = typeof example === 'number' ? example : Math.max(minimum ?? 1, Math.min(1, maximum ?? 1));
      return [...new Set([usual, minimum ?? 0, Math.abs(maximum) < 1e6 ? maximum : usual])];
    }
    if (/^models?$/.test(field)) return [this.model];
    if (field.endsWith('url')) return ['data:image/png;base64,AAAA'];
    return [typeof example === 'string' ? example : 'text'.padEnd(minLength, '_')];
  }

  /** Follows a reference, and merges the parts of an `allOf`. */
  private flatten(given) {
    const { allOf = [], ...own } = this.description.resolve(given);
    return [...allOf.map((part) => this.flatten(part)), own].reduce((all, part) => ({
      ...all,
      ...part,
      ...((all.properties ?? part.properties) && { properties: { ...all.properties, ...part.properties } }),
      required: [...(all.required ?? []), ...(part.required ?? [])],
    }));
  }
}
