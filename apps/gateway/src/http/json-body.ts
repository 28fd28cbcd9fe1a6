import { badRequest, parseJson } from '@sluice/contracts';
import type { FastifyInstance, FastifyRequest } from 'fastify';

declare module 'fastify' {
  interface FastifyRequest {
    /** The body as it was sent. This, not the parsed value, is what goes upstream. */
    bodyText: string;
  }
}

const utf8 = new TextDecoder('utf-8', { fatal: true });

function decode(request: FastifyRequest, bytes: Buffer): string {
  const encoding = request.headers['content-encoding'] ?? 'identity';
  if (encoding !== 'identity') throw badRequest('unsupported_encoding', 'Compressed request bodies are not supported.');
  try {
    return utf8.decode(bytes);
  } catch {
    throw badRequest('invalid_json', 'The request body is not valid UTF-8.');
  }
}

/** Whatever the content type says, since `curl -d` calls JSON a form. */
export function readBodiesAsJson(fastify: FastifyInstance): void {
  fastify.decorateRequest('bodyText', '');
  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser('*', { parseAs: 'buffer' }, (request, bytes: Buffer, done) => {
    let body: unknown;
    try {
      request.bodyText = decode(request, bytes);
      body = request.bodyText === '' ? undefined : parseJson(request.bodyText);
    } catch (error) {
      done(error as Error);
      return;
    }
    done(null, body);
  });
}
