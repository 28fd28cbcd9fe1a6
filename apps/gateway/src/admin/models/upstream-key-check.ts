import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import { badRequest, upstreamKeyInputSchema, validate } from '@sluice/contracts';
import { UpstreamClient, UpstreamKeys } from '@sluice/upstream';
import type { FastifyRequest } from 'fastify';

const WARNINGS = {
  accepted: [],
  rejected: ['The upstream rejects this key, so calls with it will fail.'],
  unanswered: ['The upstream did not answer in time, so the key could not be checked.'],
};

const warnings = new WeakMap<FastifyRequest, string[]>();

export function keyWarningsOf(http: FastifyRequest): string[] {
  return warnings.get(http) ?? [];
}

/** A guard, so that the upstream is asked before the change takes a connection and its locks. */
@Injectable()
export class UpstreamKeyCheck implements CanActivate {
  constructor(
    private readonly keys: UpstreamKeys,
    private readonly client: UpstreamClient,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const http = context.switchToHttp().getRequest<FastifyRequest<{ Params: { name: string } }>>();
    const { key, check } = validate(upstreamKeyInputSchema, http.body);
    const verdict = await this.client.tryKey((await this.keys.get(http.params.name)).id, key);
    if (verdict === 'rejected' && check)
      throw badRequest('key_rejected', 'key: The upstream rejects this key, so it was not stored.', 'key');
    warnings.set(http, WARNINGS[verdict]);
    return true;
  }
}
