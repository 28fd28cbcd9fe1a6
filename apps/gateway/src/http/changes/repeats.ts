import { Injectable } from '@nestjs/common';
import { KeptAnswers } from '@sluice/access';
import { canonicalJson } from '@sluice/contracts';
import type { FastifyRequest } from 'fastify';
import { hash } from 'node:crypto';
import { SESSION_COOKIE } from '../access/authentication.js';
import { clearRepeatedAnswer } from '../access/content-filter.js';
import { cookieIn, idempotencyKeyIn } from '../requests/request-headers.js';

/** Gives every change `Idempotency-Key`. */
@Injectable()
export class Repeats {
  constructor(private readonly answers: KeptAnswers) {}

  /** Does the work, unless it has been done under this request's key. What was refused can be tried again. */
  async once(http: FastifyRequest, work: () => Promise<unknown>): Promise<unknown> {
    const idempotencyKey = idempotencyKeyIn(http);
    if (idempotencyKey === undefined) return work();
    const { actor, headers, method, url, body } = http;
    const change = {
      actor,
      idempotencyKey,
      credential: headers.authorization || (cookieIn(http, SESSION_COOKIE) ?? ''),
      requestHash: hash('sha256', `${method} ${url} ${body === undefined ? '' : canonicalJson(http.bodyText)}`),
    };
    const earlier = await this.answers.find(change);
    if (earlier) {
      clearRepeatedAnswer(http);
      return earlier.answer;
    }
    const answer = await work();
    await this.answers.keep(change, answer);
    return answer;
  }
}
