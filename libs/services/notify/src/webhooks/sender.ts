import { type DeliveryTry, messageOf, now, nowMs } from '@sluice/contracts';
import { createHmac } from 'node:crypto';
import { Agent, buildConnector, request } from 'undici';
import { type GuardSettings, resolveByDns, webhookConnector } from './address-guard.js';

export const SEND_TIMEOUT_MS = 15_000;

export interface Message {
  url: string;
  eventId: string;
  payload: string;
  /** The current secret, and during a rotation the one before. */
  secrets: string[];
  authorization?: string;
  traceparent?: string | null;
}

export interface SendOutcome extends DeliveryTry {
  retryAfterMs?: number;
}

/** The Standard Webhooks scheme. */
export function signedHeaders({ eventId, payload, secrets }: Omit<Message, 'url'>): Record<string, string> {
  const timestamp = String(Math.floor(nowMs() / 1000));
  const signatures = secrets.map((secret) => {
    const key = Buffer.from(secret.replace(/^whsec_/, ''), 'base64');
    return `v1,${createHmac('sha256', key).update(`${eventId}.${timestamp}.${payload}`).digest('base64')}`;
  });
  return { 'webhook-id': eventId, 'webhook-timestamp': timestamp, 'webhook-signature': signatures.join(' ') };
}

export function retryAfterMsOf(header: string): number | undefined {
  const waitMs = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - nowMs();
  return waitMs > 0 ? waitMs : undefined;
}

/** Makes one try. Redirects are not followed, and the answer's body is never kept. */
export class Sender {
  private readonly agent: Agent;

  constructor(settings: GuardSettings, resolve = resolveByDns, connect = buildConnector({ timeout: 5000 })) {
    this.agent = new Agent({ connect: webhookConnector(settings, resolve, connect) });
  }

  async send(message: Message): Promise<SendOutcome> {
    const started = now();
    const timing = (): Pick<DeliveryTry, 'at' | 'duration_ms'> => ({
      at: started.toISOString(),
      duration_ms: nowMs() - started.getTime(),
    });
    const signal = AbortSignal.timeout(SEND_TIMEOUT_MS);
    try {
      const { statusCode, headers, body } = await request(message.url, {
        method: 'POST',
        headers: {
          'content-type': 'application/json',
          'user-agent': 'Sluice',
          authorization: message.authorization,
          traceparent: message.traceparent ?? undefined,
          ...signedHeaders(message),
        },
        body: message.payload,
        dispatcher: this.agent,
        signal,
      });
      await body.dump().catch(() => undefined);
      const error = statusCode >= 200 && statusCode < 300 ? null : `The receiver answered ${statusCode}.`;
      return {
        ...timing(),
        status_code: statusCode,
        error,
        retryAfterMs: retryAfterMsOf(String(headers['retry-after'])),
      };
    } catch (error) {
      const reason = signal.aborted
        ? `No answer within ${SEND_TIMEOUT_MS / 1000} seconds`
        : messageOf(error).slice(0, 300);
      return { ...timing(), status_code: null, error: `${reason}.` };
    }
  }

  close(): Promise<void> {
    return this.agent.destroy();
  }
}
