import { Injectable } from '@nestjs/common';
import { ContentAccess } from '@sluice/access';
import { Reviews, type RunRow, type Visit } from '@sluice/workflows';
import type { FastifyRequest } from 'fastify';
import { ContentFilter } from '../http/access/content-filter.js';

/** The user whose reviews a caller's key may see. */
export function reviewerOf({ caller, reach }: FastifyRequest): string | null {
  return reach.of === 'key' && reach.isIssuedByManager ? null : caller.user;
}

export function statusAfterInput({ run }: Visit): RunRow['status'] {
  return run.paused ? 'paused' : 'running';
}

/** Decides whether a request comes to a step as to its own, as a reviewer, or not at all. */
@Injectable()
export class StepVisits {
  constructor(
    private readonly reviews: Reviews,
    private readonly access: ContentAccess,
    private readonly filter: ContentFilter,
  ) {}

  ofCaller(http: FastifyRequest, id: string, name: string): Promise<Visit> {
    const { caller, reach } = http;
    const person = { name: caller.user, user: reviewerOf(http), isAdmin: false, reach, mayRead: (): boolean => true };
    return this.reviews.visit(id, name, person);
  }

  async ofActor(http: FastifyRequest, id: string, name: string): Promise<Visit> {
    const { actor, reach } = http;
    const mayRead = ({ userSlug: user, department }: RunRow): boolean =>
      this.access.mayRead(actor, { user, department });
    const person = {
      name: actor.user ?? actor.name,
      user: actor.user,
      isAdmin: actor.role === 'admin',
      reach,
      mayRead,
    };
    const visit = await this.reviews.visit(id, name, person);
    if (visit.onlyReviews) this.filter.clearForReviewer(http);
    else this.filter.clearFor(http, { user: visit.run.userSlug, department: visit.run.department });
    return visit;
  }
}
