import { Injectable } from '@nestjs/common';
import { forbidden } from '@sluice/contracts';
import { Policies } from '@sluice/identity';
import type { Actor } from './actor.js';

/** Who did some work, and where. */
export interface Owner {
  user: string;
  department: string;
}

/** Who may read the prompts and answers of work that is within their reach. */
@Injectable()
export class ContentAccess {
  constructor(private readonly policies: Policies) {}

  mayRead({ role, user }: Actor, owner: Owner): boolean {
    if (role === 'admin' || role === 'finance') return role === 'admin';
    return user === owner.user || this.policies.managersReadContentIn(owner.department);
  }

  /** Also for whatever would lead to the content, such as a key of its owner's. */
  assertMayRead(actor: Actor, owner: Owner): void {
    if (this.mayRead(actor, owner)) return;
    throw forbidden(
      `In the department "${owner.department}", managers may not read others' prompts and answers, nor use their keys.`,
    );
  }
}
