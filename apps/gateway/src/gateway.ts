import cookie from '@fastify/cookie';
import multipart from '@fastify/multipart';
import type { INestApplicationContext } from '@nestjs/common';
import { ModulesContainer, NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { nowMs } from '@sluice/contracts';
import { finishesWithin, Health, listen, type Role, type Runtime, RuntimeModule } from '@sluice/runtime';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { once } from 'node:events';
import type { IncomingMessage, Server } from 'node:http';
import { SyncCalls } from './calls/sync-calls.js';
import { GatewayModule } from './gateway.module.js';
import { Authentication } from './http/access/authentication.js';
import { withholdUnclearedAnswers } from './http/access/content-filter.js';
import { RefusalNotes } from './http/answers/refusal-notes.js';
import { serveConsole } from './http/console.js';
import { allowBrowsers } from './http/access/cors.js';
import { ErrorAnswers } from './http/answers/error-answers.js';
import { UnreadAnswers } from './http/answers/unread-answers.js';
import { readBodiesAsJson } from './http/requests/json-body.js';
import { observeRequests } from './http/observation.js';
import { serveOpenApi } from './http/openapi.js';
import { dropPublicPath, refuseUnknownPaths, usualUrl } from './http/paths.js';
import { schemaPipe } from './http/requests/schema-pipe.js';
import { cutOffSlowClients } from './http/requests/slow-clients.js';
import { nameUnknownParameters } from './http/requests/unknown-parameters.js';

/** Longer than a load balancer's usual minute, so that it is never we who close a connection that it is about to reuse. */
const KEEP_ALIVE_MS = 75_000;
const SEND_REQUEST_WITHIN_MS = 30 * 60_000;
const LAST_WORDS_MS = 1000;

export class Gateway implements Role {
  private constructor(
    readonly app: INestApplicationContext,
    private readonly server: Server,
    readonly url: string,
  ) {}

  static async start(runtime: Runtime): Promise<Gateway> {
    const { settings, log } = runtime;
    const errors: ErrorAnswers = new ErrorAnswers(log, (reply, fault) => notes.note(reply, fault));
    const adapter = new FastifyAdapter({
      keepAliveTimeout: KEEP_ALIVE_MS,
      requestTimeout: SEND_REQUEST_WITHIN_MS,
      routerOptions: { maxParamLength: 1000 },
      frameworkErrors: (error: Error, _request: FastifyRequest, reply: FastifyReply) => errors.send(error, reply),
      trustProxy: (_address: string, hop: number) => hop < settings.trustedProxies,
      rewriteUrl: ({ url = '/' }: IncomingMessage) => usualUrl(url),
      skipMiddie: true,
    });
    const app = await NestFactory.create<NestFastifyApplication>(
      { module: GatewayModule, imports: [RuntimeModule.of(runtime)] },
      adapter,
      { logger: log.forNest(), abortOnError: false, bodyParser: false },
    );
    const notes = app.get(RefusalNotes);
    const fastify = adapter.getInstance();
    cutOffSlowClients(fastify.server, settings.slowClientMs);
    dropPublicPath(fastify.server, settings.publicPath);
    readBodiesAsJson(fastify, settings);
    await fastify.register(multipart).register(cookie, { hook: false });
    allowBrowsers(fastify, settings.corsOrigins);
    refuseUnknownPaths(fastify);
    app.get(Authentication).guard(fastify);
    withholdUnclearedAnswers(fastify);
    app.get(UnreadAnswers).guard(fastify);
    nameUnknownParameters(fastify, app.get(ModulesContainer));
    observeRequests(fastify, runtime.metrics);
    if (settings.upstream.simulated) {
      fastify.addHook('onRequest', (_request, reply, done) => {
        reply.raw.setHeader('x-sluice-simulated', 'true');
        done();
      });
    }
    app.useGlobalPipes(schemaPipe).useGlobalFilters(errors);
    serveOpenApi(app, settings.publicPath);
    await serveConsole(fastify, settings.publicPath);
    await app.init();
    await fastify.ready();
    const url = await listen(fastify.server, settings.host, settings.port).catch(async (error: unknown) => {
      await app.close();
      throw error;
    });
    return new Gateway(app, fastify.server, url);
  }

  beginDrain(): Promise<void> {
    this.app.get(Health).beginDrain();
    return Promise.resolve();
  }

  async stop(deadlineMs: number): Promise<void> {
    const closed = once(this.server.close(), 'close');
    const closingIdle = setInterval(() => this.server.closeIdleConnections(), 20);
    await finishesWithin(deadlineMs - nowMs(), closed);
    await finishesWithin(LAST_WORDS_MS, Promise.all([this.app.get(SyncCalls).endAll(), closed]));
    this.server.closeAllConnections();
    clearInterval(closingIdle);
    await finishesWithin(LAST_WORDS_MS, this.app.close());
  }
}
