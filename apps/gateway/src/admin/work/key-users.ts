import { Injectable } from '@nestjs/common';
import { narrowToKey } from '@sluice/contracts';
import { Directory, KeyHolders } from '@sluice/identity';
import type { FastifyRequest } from 'fastify';
import { KeyRights } from '@sluice/access';
import { ContentFilter } from '../../http/access/content-filter.js';

/** Lets someone who is signed in spend with a key within their reach. */
@Injectable()
export class KeyUsers {
  constructor(
    private readonly keys: KeyHolders,
    private readonly rights: KeyRights,
    private readonly directory: Directory,
    private readonly filter: ContentFilter,
  ) {}

  /** From here on the request is the key's, and reaches only its user's work in their present department. */
  async actAs(keyId: string, http: FastifyRequest): Promise<void> {
    await this.directory.assertExists('key', keyId, http.reach);
    if (keyId !== http.actor.key?.id) this.rights.assertUnrestricted(http.actor);
    http.caller = await this.keys.callerOf(keyId);
    this.filter.clearFor(http, http.caller);
    http.reach = narrowToKey(http.reach, http.caller);
  }
}
