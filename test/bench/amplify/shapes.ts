// Makes one value of a request as costly as a number of bytes allows, going only by its schema.
import { times } from '../../support/eventually.js';

/** Each nearly matches something that Sluice looks for, over and over. */
export const PATTERNS = ['a', ' ', ', ', 'a@b.', '{{a}}', '"\\', '\n', '1111 ', '%', '://a:', 'token='];

export type Known = Record<string, unknown>;

export function repeated(unit: string, bytes: number) {
  return unit.repeat(bytes / (JSON.stringify(unit).length - 2));
}

export function filled<Item>(bytes: number, itemAt: (at: number) => Item, most = Infinity) {
  return times(Math.min(Math.floor(bytes / (JSON.stringify(itemAt(9999)).length + 1)), most), itemAt);
}

function nested(depth: number, wrap: (inner: unknown) => unknown) {
  return times(depth, () => 0).reduce(wrap, 'a' as unknown);
}

export interface Size {
  bytes: number;
  patterns?: string[];
  /** Long lists and wide objects, beside long texts. */
  hasStructures?: boolean;
  maxDepth?: number;
}

/** For a place that takes anything. Pricing and routing look into `content`, and into parts with a `type`. */
function* anything({ bytes, patterns = PATTERNS, hasStructures = true }: Size): Generator<[string, unknown]> {
  for (const unit of patterns.slice(0, 2)) yield [` of ${JSON.stringify(unit)}`, repeated(unit, bytes)];
  if (!hasStructures) return;
  yield [' wide', filled(bytes, () => 0)];
  yield [' of empty objects', filled(bytes, () => ({}))];
  yield [' with many members', Object.fromEntries(filled(bytes, (at) => [at.toString(36), 0]))];
  yield [' deep', filled(bytes, () => nested(110, (content) => ({ content })))];
  yield [' of images', filled(bytes, () => ({ type: 'image_url' }))];
}

export class Schemas {
  constructor(
    private readonly document,
    private readonly known: Known,
  ) {}

  resolve(schema) {
    if (schema.$ref) return this.resolve(this.document.components.schemas[schema.$ref.split('/').at(-1)]);
    return schema.allOf ? this.resolve(schema.allOf[0]) : schema;
  }

  /** The least that fits, with real names and ids. */
  least(given, name: string): unknown {
    const { known } = this;
    const schema = this.resolve(given);
    const [branch] = schema.anyOf ?? schema.oneOf ?? [];
    if (name in known && (schema.type === 'array') === Array.isArray(known[name])) return known[name];
    if (schema.example !== undefined) return schema.example;
    if (schema.enum) return schema.enum[0];
    if (branch) return this.least(branch, name);
    if (schema.type === 'array') return [this.least(schema.items ?? {}, name)];
    if (schema.type === 'object')
      return Object.fromEntries((schema.required ?? []).map((key) => [key, this.least(schema.properties[key], key)]));
    return { boolean: true, integer: Math.max(schema.minimum ?? 1, 1), number: 1 }[schema.type] ?? 'a';
  }

  /** For each place within a value, the value with that place made large, in every way that its type allows. */
  *inflations(given, value, name: string, size: Size, depth = 0): Generator<[string, unknown]> {
    const { bytes, patterns = PATTERNS, hasStructures = true, maxDepth = 4 } = size;
    const schema = this.resolve(given);
    if (schema.enum || depth > maxDepth) return;
    const branches = schema.anyOf ?? schema.oneOf;
    const inner = (of, innerName: string, own = this.least(of, innerName)) =>
      this.inflations(of, own, innerName, size, depth + 1);
    if (branches)
      for (const branch of branches) yield* this.inflations(branch, this.least(branch, name), name, size, depth);
    else if (schema.type === 'string') {
      const length = Math.min(schema.maxLength ?? Infinity, bytes);
      // A text with a short limit cannot cost much, whatever it holds.
      for (const unit of patterns.slice(0, length < 1000 ? 1 : undefined))
        yield [` of ${JSON.stringify(unit)}`, `${repeated(unit, length - 2)}x`];
    } else if (/integer|number/.test(schema.type)) yield [' at its greatest', schema.maximum ?? 2 ** 31 - 1];
    else if (schema.type === 'array') {
      const item = this.least(schema.items ?? {}, name);
      if (hasStructures) yield [' repeated', filled(bytes, () => item, schema.maxItems)];
      if (hasStructures && typeof item === 'string')
        yield [' varied', filled(bytes, (at) => `${item}${at}*`, schema.maxItems)];
      for (const [how, one] of inner(schema.items ?? {}, name)) yield [`[0]${how}`, [one]];
    } else if (schema.type === 'object') {
      for (const [key, of] of Object.entries(schema.properties ?? {}))
        for (const [how, one] of inner(of, key, value?.[key])) yield [`.${key}${how}`, { ...value, [key]: one }];
      if (schema.additionalProperties === false) return;
      const member = this.least(schema.additionalProperties ?? {}, '.');
      if (hasStructures)
        yield [' with many members', { ...value, ...Object.fromEntries(filled(bytes, (at) => [`m${at}`, member])) }];
      for (const [how, content] of anything(size)) yield [`.content${how}`, { ...value, content }];
    } else if (schema.type !== 'boolean') yield* anything(size);
  }
}
