import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { type Runtime, RuntimeModule } from '@sluice/runtime';
import { GatewayModule } from './gateway.module.js';
import { describeApi } from './http/openapi.js';

/** The OpenAPI document, with no server behind it. In preview Nest builds nothing, so the runtime is never used. */
export async function openApiDocument(): Promise<object> {
  const imports = [RuntimeModule.of({ queueBackend: {} } as Runtime)];
  return describeApi(
    await NestFactory.create({ module: GatewayModule, imports }, new FastifyAdapter(), {
      preview: true,
      logger: false,
      abortOnError: false,
    }),
  );
}
