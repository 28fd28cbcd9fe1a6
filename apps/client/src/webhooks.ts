import { WebhookError } from './errors.js';
import type { SluiceEvent } from './types.js';

const TOLERANCE_SECONDS = 300;

type AnyHeaders = Pick<Headers, 'get'> | Record<string, string | string[] | undefined>;

function headerIn(headers: AnyHeaders, name: string): string {
  const value: unknown =
    typeof headers.get === 'function'
      ? headers.get(name)
      : Object.entries(headers).find(([given]) => given.toLowerCase() === name)?.[1];
  const text: unknown = Array.isArray(value) ? value.join(' ') : value;
  if (typeof text !== 'string' || text === '') throw new WebhookError(`The header ${name} is missing.`);
  return text;
}

/** Empty if the text is not base64. */
function bytesOf(base64: string): number[] {
  try {
    return Array.from(atob(base64), (character) => character.charCodeAt(0));
  } catch {
    return [];
  }
}

/** Gives the event if Sluice has signed it with this secret in the last five minutes. `body` must be as it arrived. */
export async function verifyWebhook(
  body: string | Uint8Array,
  headers: AnyHeaders,
  secret: string,
): Promise<SluiceEvent> {
  if (typeof body !== 'string' && !ArrayBuffer.isView(body))
    throw new TypeError('Give the body as it arrived, as a text or as bytes, and not parsed.');
  const keyBytes = new Uint8Array(typeof secret === 'string' ? bytesOf(secret.replace(/^whsec_/, '')) : []);
  if (keyBytes.length === 0) throw new TypeError("The secret is not a webhook's. Those begin with whsec_.");
  const [id, timestamp] = [headerIn(headers, 'webhook-id'), headerIn(headers, 'webhook-timestamp')];
  if (!(Math.abs(Date.now() / 1000 - Number(timestamp)) <= TOLERANCE_SECONDS))
    throw new WebhookError(`The webhook's time is more than ${TOLERANCE_SECONDS} seconds from this machine's.`);
  const text = typeof body === 'string' ? body : new TextDecoder().decode(body);
  const signed = new TextEncoder().encode(`${id}.${timestamp}.${text}`);
  const key = await crypto.subtle.importKey('raw', keyBytes, { name: 'HMAC', hash: 'SHA-256' }, false, ['verify']);
  // There are two while a secret is being replaced.
  for (const signature of headerIn(headers, 'webhook-signature').split(' ', 10)) {
    const bytes = new Uint8Array(signature.startsWith('v1,') ? bytesOf(signature.slice(3)) : []);
    if (await crypto.subtle.verify('HMAC', key, bytes, signed)) return JSON.parse(text) as SluiceEvent;
  }
  throw new WebhookError(
    "The signature does not match the body and the secret. Each webhook has its own, and a webhook_url has getWebhookSecret()'s.",
  );
}
