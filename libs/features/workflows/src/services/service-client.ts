import { codeOf, messageOf, quote, SERVICE_LIMITS } from '@sluice/contracts';
import {
  AddressRefusedError,
  type GuardSettings,
  resolveByDns,
  retryAfterMsOf,
  serviceAddressRule,
  signedHeaders,
  webhookConnector,
} from '@sluice/notify/webhooks';
import { Agent, buildConnector } from 'undici';
import { answerText, type Body, readBody, scrubbed, secretsOf } from './answers.js';
import type { ServiceRequest } from './requests.js';
import type { OpenService } from './services.js';

const QUOTED_LENGTH = 500;
const PASSING_STATUSES = [408, 425, 429];

export interface CallError {
  code: string;
  message: string;
}

/** What one try has come to. It has either an answer or an error. */
export interface Tried {
  answer?: string;
  error?: CallError;
  status?: number;
  mayPass?: boolean;
  retryAfterMs?: number;
}

function failure(code: string, message: string, mayPass = false): Tried {
  return { error: { code, message }, mayPass };
}

function judged({ service, acceptStatus }: ServiceRequest, status: number, { text, problem }: Body): Tried {
  const subject = `The service ${quote(service)}`;
  if (status >= 300 && !acceptStatus.includes(status)) {
    const note = status < 400 ? ', and a redirect is not followed' : '';
    const start = text
      .trim()
      .slice(0, QUOTED_LENGTH)
      .toWellFormed()
      .replace(/[\s\p{Cc}]+/gu, ' ');
    const mayPass = status >= 500 || PASSING_STATUSES.includes(status);
    return failure('service_error', `${subject} answered ${status}${note}${start ? `: ${start}` : '.'}`, mayPass);
  }
  if (problem === 'too_large')
    return failure(
      'answer_too_large',
      `${subject} answered ${status} with more than ${SERVICE_LIMITS.answerBytes / 2 ** 20} MB, which is the most allowed.`,
    );
  if (problem)
    return failure('service_error', `${subject} answered ${status} with a body that cannot be decompressed.`);
  return { answer: answerText(status, text) };
}

/** Makes one try. Redirects are not followed. */
export class ServiceClient {
  private readonly agent: Agent;

  constructor(settings: GuardSettings, resolve = resolveByDns, connect = buildConnector({ timeout: 5000 })) {
    const guarded = webhookConnector(settings, resolve, connect, serviceAddressRule(settings.webhookAllow));
    this.agent = new Agent({ connect: guarded, headersTimeout: 0, bodyTimeout: 0 });
  }

  async send(service: OpenService, request: ServiceRequest, key: string, traceparent: string | null): Promise<Tried> {
    const subject = `The service ${quote(request.service)}`;
    // Many servers read a hyphen and an underscore as the same.
    const own = new Set(Object.keys(service.headers).map((name) => name.replaceAll('_', '-')));
    const taken = Object.keys(request.headers).find((name) => own.has(name.replaceAll('_', '-')));
    if (taken) return failure('invalid_request', `headers.${taken}: ${subject} sets this header itself.`);

    const { origin, pathname } = new URL(service.base_url);
    const { secret, timeout_seconds: seconds } = service;
    const signed = secret ? signedHeaders({ eventId: key, payload: request.body ?? '', secrets: [secret] }) : {};
    // The signature covers no path, so one that came back could be used for another.
    const secrets = secretsOf(secret, { ...service.headers, signature: signed['webhook-signature']?.slice(3) ?? '' });
    const signal = AbortSignal.timeout(seconds * 1000);
    try {
      const {
        statusCode: status,
        headers,
        body,
      } = await this.agent.request({
        origin,
        path: (request.path ? pathname.replace(/\/$/, '') + request.path : pathname) + request.query,
        method: request.method,
        headers: {
          'user-agent': 'Sluice',
          ...request.headers,
          ...service.headers,
          ...signed,
          'idempotency-key': key,
          traceparent: traceparent ?? undefined,
        },
        body: request.body,
        signal,
      });
      const { text, problem } = await readBody(
        body,
        String(headers['content-type']),
        String(headers['content-encoding'] ?? ''),
      );
      const retryAfterMs = retryAfterMsOf(String(headers['retry-after']));
      return { ...judged(request, status, { text: scrubbed(text, secrets), problem }), status, retryAfterMs };
    } catch (error) {
      if (error instanceof AddressRefusedError)
        return failure('address_not_allowed', `${subject} was not called: ${error.message}.`);
      if (signal.aborted)
        return failure('service_timeout', `${subject} gave no whole answer within ${seconds} s.`, true);
      // A system error's message has the service's address, which a caller is not shown.
      const reason =
        error instanceof Error && !('syscall' in error || error instanceof AggregateError) ? undefined : codeOf(error);
      return failure(
        'service_unreachable',
        `${subject} could not be reached: ${reason ?? scrubbed(messageOf(error), secrets).slice(0, 300)}.`,
        true,
      );
    }
  }

  close(): Promise<void> {
    return this.agent.destroy();
  }
}
