import { isTooDeep, mapStrings, SERVICE_LIMITS, tryParseJson } from '@sluice/contracts';
import { pipeline, type Readable, type Transform } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';

const REDACTED = '[redacted]';
/** Anything shorter is no secret, and would be found all over an ordinary answer. */
const LEAST_SECRET_LENGTH = 8;
/** A version is often a date, which an answer may well have for other reasons. */
const PUBLIC_HEADERS = /^(accept(-language)?|user-agent)$|version$/;
/** An answer becomes part of larger values, which must not be too deep either. */
const SPARE_LEVELS = '['.repeat(28);

const DECODERS = new Map<string, () => Transform>([
  ['gzip', createUnzip],
  ['x-gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
]);

export interface Body {
  text: string;
  /** Why the text is not all of it. */
  problem?: 'too_large' | 'encoding';
}

function decoded(bytes: Buffer, contentType: string): string {
  try {
    return new TextDecoder(/charset="?([\w.:-]+)/i.exec(contentType)?.[1]).decode(bytes);
  } catch {
    return new TextDecoder().decode(bytes);
  }
}

/** Stops reading at the limit, which holds before and after decompression. It throws if the connection breaks. */
export async function readBody(raw: Readable, contentType: string, encoding: string): Promise<Body> {
  const chunks: Buffer[] = [];
  let [rawBytes, bytes] = [0, 0];
  const state: { problem?: Body['problem']; isBroken?: true } = {};
  async function* limited(): AsyncGenerator<Buffer> {
    const each = (raw as AsyncIterable<Buffer>)[Symbol.asyncIterator]();
    for (;;) {
      const next = await each.next().catch((error: unknown) => {
        state.isBroken = true;
        throw error;
      });
      if (next.done) return;
      if ((rawBytes += next.value.length) > SERVICE_LIMITS.answerBytes) break;
      yield next.value;
    }
    state.problem = 'too_large';
  }
  const decoder = DECODERS.get(encoding.toLowerCase())?.();
  try {
    if (!decoder && !/^(identity)?$/i.test(encoding)) return { text: '', problem: 'encoding' };
    const source: AsyncIterable<Buffer> = decoder ? pipeline(limited, decoder, () => undefined) : limited();
    for await (const chunk of source) {
      if ((bytes += chunk.length) > SERVICE_LIMITS.answerBytes) state.problem = 'too_large';
      if (state.problem) break;
      chunks.push(chunk);
    }
  } catch (error) {
    if (state.isBroken) throw error;
    if (rawBytes > 0) state.problem ??= 'encoding';
  } finally {
    raw.on('error', () => undefined).destroy();
  }
  return { text: decoded(Buffer.concat(chunks), contentType), problem: state.problem };
}

/** A credential is often echoed without its scheme, as the password inside it, or as one of its cookies. */
function partsOf(value: string): string[] {
  const [, scheme = '', token = ''] = /^(\w+) (\S+)$/.exec(value) ?? [];
  const pair = /^basic$/i.test(scheme) ? Buffer.from(token, 'base64').toString() : '';
  const inner = [...pair.split(':'), ...value.split(';').map((cookie) => cookie.slice(cookie.indexOf('=') + 1))];
  return [value, token, pair, ...inner].map((part) => part.trim());
}

/** What must not come back from a service, in the spellings that an echo would have. The longest come first. */
export function secretsOf(secret: string | undefined, headers: Record<string, string>): string[] {
  const values = Object.entries(headers).flatMap(([name, value]) => (PUBLIC_HEADERS.test(name) ? [] : partsOf(value)));
  const spellings = [secret ?? '', secret?.replace(/^whsec_/, '') ?? '', ...values]
    .filter((text) => text.length >= LEAST_SECRET_LENGTH)
    .flatMap((text) => {
      const inJson = JSON.stringify(text).slice(1, -1);
      return [text, inJson, inJson.replaceAll('/', '\\/'), encodeURIComponent(text)];
    });
  return [...new Set(spellings)].sort((a, b) => b.length - a.length);
}

function isJson(text: string): boolean {
  return !isTooDeep(SPARE_LEVELS + text) && tryParseJson(text) !== undefined;
}

export function scrubbed(text: string, secrets: string[]): string {
  const scrub = (part: string): string => secrets.reduce((rest, secret) => rest.replaceAll(secret, REDACTED), part);
  // JSON can spell any character as an escape.
  return scrub(secrets.length > 0 && text.includes('\\u') && isJson(text) ? mapStrings(text, scrub) : text);
}

/** A step's value. The JSON is the service's own text, so long numbers keep their digits. */
export function answerText(status: number, text: string): string {
  return `{"status":${status},"text":${JSON.stringify(text)},"json":${isJson(text) ? text.trim() : 'null'}}`;
}
