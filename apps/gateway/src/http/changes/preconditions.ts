import { Injectable, type Type } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import { ApiError, badRequest, fault, quote, type Reach } from '@sluice/contracts';
import { Database, isDatabaseOutage, statement } from '@sluice/database';
import type { FastifyRequest } from 'fastify';
import { matchesEtag } from './etags.js';

export type Params = Record<string, string | undefined>;
export type Find = <Service>(type: Type<Service>) => Service;

/** What a change is about to replace. */
export interface Target {
  readBefore: (find: Find, params: Params, reach: Reach) => unknown;
  existed: (before: never, params: Params) => boolean;
}

const LOCK_TARGET = statement(
  'lock_change_target',
  `SELECT pg_advisory_xact_lock(hashtext('changes'), hashtext($target))`,
);

/** Gives every change `If-Match`, and every PUT `If-None-Match: *`. */
@Injectable()
export class Preconditions {
  constructor(
    private readonly database: Database,
    private readonly modules: ModuleRef,
  ) {}

  /** What does not exist yet, or is named wrongly, has no "before". */
  async read(target: Target | undefined, { params, reach }: FastifyRequest): Promise<unknown> {
    try {
      return await target?.readBefore((type) => this.modules.get(type, { strict: false }), params as Params, reach);
    } catch (error) {
      if (isDatabaseOutage(error)) throw error;
      return undefined;
    }
  }

  /** To be called within the change's transaction, which a failed condition undoes. */
  async guard<Result>(
    target: Target | undefined,
    http: FastifyRequest,
    change: () => Promise<Result>,
  ): Promise<Result> {
    const refusal = target && (await this.refusalOf(target, http));
    // It is tried all the same, so that what is beyond someone's reach answers 404 and not 412.
    const result = await change();
    if (refusal) throw refusal;
    return result;
  }

  /** Ignoring the header would let its sender believe that it had been checked. */
  assertUnconditional({ headers }: FastifyRequest): void {
    if (headers['if-match'] !== undefined)
      throw badRequest('invalid_request', 'This request changes no one thing that has an ETag. Leave out If-Match.');
  }

  private async refusalOf(target: Target, http: FastifyRequest): Promise<ApiError | undefined> {
    const params = http.params as Params;
    const names = Object.values(params);
    // Changes with no condition take it too, or one could slip in between another's check and its write.
    await this.database.query(LOCK_TARGET, { target: JSON.stringify(params.subject ?? names[0] ?? '').toLowerCase() });
    const ifMatch = http.headers['if-match'];
    const isCreation = http.method === 'PUT' && http.headers['if-none-match']?.trim() === '*';
    if (ifMatch === undefined && !isCreation) return undefined;
    const before = await this.read(target, http);
    if (ifMatch !== undefined && !matchesEtag(ifMatch, before))
      return new ApiError(
        fault(412, 'changed_meanwhile', 'It has been changed or removed since it was read, so nothing was done.'),
      );
    return isCreation && before != null && target.existed(before as never, params)
      ? new ApiError(fault(412, 'already_exists', `${quote(names.join('/'))} already exists, and was left as it is.`))
      : undefined;
  }
}
