import type { SerializeOptions } from '@fastify/cookie';
import type { FastifyReply } from 'fastify';

/** With no `path`, a browser takes the folder of the URL that it asked for. That is right behind any proxy, except in single sign-on. */
export function setCookie(reply: FastifyReply, name: string, value: string, options: SerializeOptions): void {
  void reply.header(
    'set-cookie',
    reply.server.serializeCookie(name, value, { httpOnly: true, sameSite: 'strict', ...options }),
  );
}
