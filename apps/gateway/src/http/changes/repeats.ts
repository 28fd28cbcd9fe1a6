import { Injectable } from '@nestjs/common';
import { KeptAnswers } from '@sluice/access';
import { asObject, canonicalJson, isText } from '@sluice/contracts';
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
    const earlier = await this.answers.begin(change);
    if (earlier) {
      clearRepeatedAnswer(http);
      return earlier.answer;
    }
    const answer = await work().catch(async (error: unknown) => {
      await this.answers.giveUp(change);
      throw error;
    });
    const { user = (http as Partial<FastifyRequest>).caller?.user } = asObject(answer);
    await this.answers.keep(change, answer, isText(user) ? user : undefined);
    return answer;
  }
}
