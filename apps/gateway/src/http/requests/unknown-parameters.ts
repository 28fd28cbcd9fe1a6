import { RequestMethod, type Type } from '@nestjs/common';
import { METHOD_METADATA, PATH_METADATA, ROUTE_ARGS_METADATA } from '@nestjs/common/constants.js';
import { RouteParamtypes } from '@nestjs/common/enums/route-paramtypes.enum.js';
import { MetadataScanner, type ModulesContainer } from '@nestjs/core';
import { asObject } from '@sluice/contracts';
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';

const MAX_NAMED = 10;
const MAX_NAME_LENGTH = 40;
const ALSO_KEY = 'other query';

/** For an endpoint that checks a second form of its query by itself. */
export function AlsoReadsQuery(schema: z.ZodType): MethodDecorator {
  return (_target, _name, { value }) => Reflect.defineMetadata(ALSO_KEY, schema, value as object);
}

function namesIn(schema: z.ZodType): string[] {
  return Object.keys(z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }).properties ?? {});
}

function pathsOf(target: object): string[] {
  return [(Reflect.getMetadata(PATH_METADATA, target) ?? []) as string | string[]].flat();
}

/** A route's method and path, however its parameters and slashes are spelt. */
function keyOf(method: string, path: string): string {
  const parts = path.split('/').filter(Boolean);
  return [method === 'HEAD' ? 'GET' : method, ...parts.map((part) => (/[:*]/.test(part) ? '*' : part))].join('/');
}

/** The schemas that check each of a controller's queries. */
function queriesOf(controller: Type): [key: string, schemas: z.ZodType[]][] {
  const handlers = controller.prototype as Record<string, object>;
  return new MetadataScanner().getAllMethodNames(handlers).flatMap((name) => {
    const handler = handlers[name] ?? {};
    const method = RequestMethod[Reflect.getMetadata(METHOD_METADATA, handler) as RequestMethod];
    const schemas = Object.entries(asObject(Reflect.getMetadata(ROUTE_ARGS_METADATA, controller, name)))
      .filter(([place]) => place.startsWith(`${RouteParamtypes.QUERY}:`))
      .map(([, argument]) => asObject(argument).schema)
      .concat(Reflect.getMetadata(ALSO_KEY, handler))
      .filter((schema) => schema instanceof z.ZodType);
    const paths = pathsOf(controller).flatMap((start) => pathsOf(handler).map((end) => `${start}/${end}`));
    return paths.map((path): [string, z.ZodType[]] => [keyOf(method, path), schemas]);
  });
}

function warningOf(unknown: string[], known: string[]): string {
  const names = unknown
    .slice(0, MAX_NAMED)
    .map((name) => encodeURIComponent(name.slice(0, MAX_NAME_LENGTH).toWellFormed()));
  const ignored = [...names, ...(unknown.length > MAX_NAMED ? ['and more'] : [])].join(', ');
  return `Unknown query parameters were ignored: ${ignored}. This endpoint takes ${known.join(', ') || 'none'}.`;
}

/** A filter that is ignored in silence gives a wrong list that looks right. Refusing it would break programs that send one. */
export function nameUnknownParameters(fastify: FastifyInstance, modules: ModulesContainer): void {
  const controllers = [...modules.values()].flatMap((module) => [...module.controllers.values()]);
  const schemas = new Map(controllers.flatMap(({ metatype }) => queriesOf(metatype as Type)));
  // It passes its whole query on, whatever the identity provider has put there.
  schemas.delete('GET/admin/v1/sign-in/oidc/callback');
  const names = new Map<string, string[]>();
  fastify.addHook('onRequest', (request, reply, done) => {
    const key = request.url.includes('?') ? keyOf(request.method, request.routeOptions.url ?? '') : '';
    const own = schemas.get(key);
    if (own) {
      const known = names.get(key) ?? [...new Set(own.flatMap(namesIn))];
      names.set(key, known);
      const unknown = Object.keys(request.query as object).filter((name) => !known.includes(name));
      // On the raw response, since a stream does not pass through Fastify's reply.
      if (unknown.length > 0) reply.raw.setHeader('x-sluice-warning', warningOf(unknown, known));
    }
    done();
  });
}
