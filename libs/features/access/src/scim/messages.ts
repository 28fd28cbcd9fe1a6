// SCIM's messages (RFC 7644), read as leniently as Entra and Okta need.
import {
  ApiError,
  asArray,
  asObject,
  badRequest,
  isObject,
  isText,
  type JsonObject,
  messageOf,
  quote,
  validate,
} from '@sluice/contracts';
import { scimPatch, type ScimPatchOperation, type ScimResource } from 'scim-patch';
import { type Filter, parse } from 'scim2-parse-filter';
import { z } from 'zod';

export const USER_SCHEMA = 'urn:ietf:params:scim:schemas:core:2.0:User';
export const GROUP_SCHEMA = 'urn:ietf:params:scim:schemas:core:2.0:Group';
export const MAX_PAGE = 200;
const MAX_FILTER_LENGTH = 300;

export const scimQuerySchema = z.object({
  filter: z.string().max(MAX_FILTER_LENGTH).optional(),
  startIndex: z.coerce
    .number()
    .int()
    .max(1e9)
    .default(1)
    .transform((index) => Math.max(index, 1)),
  count: z.coerce
    .number()
    .int()
    .default(100)
    .transform((count) => Math.min(Math.max(count, 0), MAX_PAGE)),
  excludedAttributes: z.string().optional(),
});
export type ScimQuery = z.infer<typeof scimQuerySchema>;

const operationSchema = z.object({
  op: z
    .string()
    .toLowerCase()
    .pipe(z.enum(['add', 'replace', 'remove'])),
  path: z.string().max(MAX_FILTER_LENGTH).optional(),
  value: z.unknown().optional(),
});
export type Operation = z.infer<typeof operationSchema>;

export function operationsIn(body: unknown, most: number): Operation[] {
  const { Operations: all } = validate(z.object({ Operations: z.array(operationSchema).min(1).max(most) }), body);
  // With no path, each member of the value is one.
  return all.flatMap(({ op, path, value }) =>
    path === undefined && isObject(value)
      ? Object.entries(value)
          .slice(0, 100)
          .map(([name, inner]) => validate(operationSchema, { op, path: name, value: inner }))
      : [{ op, path, value }],
  );
}

/** The library would follow these names into objects that the whole process shares. */
function assertPlain(names: string[]): void {
  const shared = names.find((name) => name === 'prototype' || name in Object.prototype || name in Array.prototype);
  if (shared !== undefined) throw badRequest('invalidPath', `${quote(shared)} is no attribute.`);
}

function namesIn(value: unknown): string[] {
  if (!isObject(value)) return asArray(value).flatMap(namesIn);
  return Object.entries(value).flatMap(([name, inner]) => {
    if (name.length > MAX_FILTER_LENGTH)
      throw badRequest('invalidPath', `${quote(name)} is too long for an attribute.`);
    return [...name.split(/\W/), ...namesIn(inner)];
  });
}

export function patched(resource: JsonObject, operations: Operation[]): JsonObject {
  for (const { path = '', value } of operations)
    assertPlain([...path.replace(/"[^"]*"\]/g, '').split(/\W/), ...namesIn(value)]);
  try {
    return scimPatch(resource as unknown as ScimResource, operations as ScimPatchOperation[]) as unknown as JsonObject;
  } catch (error) {
    throw badRequest('invalidPath', messageOf(error).slice(0, 300));
  }
}

/** The values that a filter of `eq` and `and` asks for, by attribute in small letters. */
export function equalitiesIn(text: string | undefined, attributes: string[]): Record<string, string | undefined> {
  const refuse = (): ApiError =>
    badRequest(
      'invalidFilter',
      `A filter can join conditions such as ${attributes[0] ?? ''} eq "…" with and, for ${attributes.join(', ')}.`,
    );
  const pairsOf = (filter: Filter, within = ''): [string, string][] => {
    if (filter.op === 'and') return filter.filters.flatMap((one) => pairsOf(one, within));
    if (filter.op === '[]') return pairsOf(filter.valFilter, `${filter.attrPath}.`);
    if (filter.op !== 'eq' || !isText(filter.compValue) || filter.compValue.includes('\0')) throw refuse();
    const name = (within + filter.attrPath).toLowerCase();
    if (!attributes.some((one) => one.toLowerCase() === name)) throw refuse();
    return [[name, filter.compValue]];
  };
  try {
    return text ? Object.fromEntries(pairsOf(parse(text))) : {};
  } catch {
    throw refuse();
  }
}

export function listResponse(resources: object[], totalResults = resources.length, startIndex = 1): object {
  const schemas = ['urn:ietf:params:scim:api:messages:2.0:ListResponse'];
  return { schemas, totalResults, startIndex, itemsPerPage: resources.length, Resources: resources };
}

export function metaOf(resourceType: string, { createdAt, updatedAt }: { createdAt: Date; updatedAt: Date }): object {
  return { resourceType, created: createdAt.toISOString(), lastModified: updatedAt.toISOString() };
}

/** Entra has sent `"False"`. */
export const flagSchema = z.union([z.boolean(), z.stringbool()]);

/** Attributes' names are not case-sensitive. */
export function withNames(body: unknown, names: string[]): JsonObject {
  const own = (name: string): string => names.find((one) => one.toLowerCase() === name.toLowerCase()) ?? name;
  return Object.fromEntries(Object.entries(asObject(body)).map(([name, value]) => [own(name), value]));
}
