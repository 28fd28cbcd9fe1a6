import fastifyStatic from '@fastify/static';
import { packagePath } from '@sluice/config';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';

/** Nothing inline runs, nothing comes from elsewhere, and no other page can frame it. Only the theme's styles get a nonce. */
function policyWith(nonce: string): string {
  const sources = `script-src 'self'; style-src 'self' 'nonce-${nonce}'; img-src 'self' data:; media-src 'self'; connect-src 'self'`;
  return `default-src 'none'; ${sources}; base-uri 'none'; form-action 'none'; frame-ancestors 'none'`;
}

/** A proxy may have taken a prefix off the path, so links are relative. */
function wayToRoot(url: string): string {
  const [path = ''] = url.split('?');
  return '../'.repeat(path.split('/').length - 2);
}

export async function serveConsole(fastify: FastifyInstance, publicPath: string): Promise<void> {
  const page = readFileSync(packagePath('dist/console/index.html'), 'utf8');
  const sendPage = ({ url }: FastifyRequest, reply: FastifyReply): FastifyReply => {
    const nonce = randomBytes(16).toString('base64url');
    return reply
      .headers({
        'content-security-policy': policyWith(nonce),
        'cache-control': 'no-store',
        'referrer-policy': 'no-referrer',
        'x-content-type-options': 'nosniff',
      })
      .type('text/html; charset=utf-8')
      .send(page.replace('STYLE_NONCE', nonce).replaceAll('"./assets/', `"${wayToRoot(url)}console/assets/`));
  };
  fastify.get('/', (_request, reply) => reply.redirect(publicPath ? `${publicPath}/console` : 'console'));
  fastify.get('/console', sendPage).get('/console/*', sendPage);
  await fastify.register(fastifyStatic, {
    root: packagePath('dist/console/assets'),
    prefix: '/console/assets/',
    decorateReply: false,
    // Their names change with their content.
    immutable: true,
    maxAge: '365d',
  });
}
