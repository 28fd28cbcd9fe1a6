import { hash, randomBytes } from 'node:crypto';
import { z } from 'zod';
import { Refusal } from './faults.js';
import { invalid, parseJson } from './requests/request.js';

const CODE_LIFE_MS = 600_000;

const exchangeSchema = z.object({
  code: z.string(),
  code_verifier: z.string().optional(),
  code_challenge_method: z.enum(['S256', 'plain']).nullish(),
});

/** OpenRouter's way to give an application a key. Whoever comes is taken to have signed in and agreed. */
export class SignIns {
  private readonly codes = new Map<string, { challenge: string | null; method: string | null; untilMs: number }>();

  /** Where the browser is sent back to. */
  authorize(query: URLSearchParams): string {
    const back = URL.parse(query.get('callback_url') ?? '');
    if (!back) throw invalid('callback_url must be a URL');
    if (back.protocol !== 'https:' && !['localhost', '127.0.0.1', '[::1]'].includes(back.hostname))
      throw invalid('callback_url must be HTTPS, or on localhost');
    const code = randomBytes(16).toString('hex');
    const [challenge, method] = [query.get('code_challenge'), query.get('code_challenge_method')];
    this.codes.set(code, { challenge, method, untilMs: Date.now() + CODE_LIFE_MS });
    back.searchParams.set('code', code);
    return back.href;
  }

  exchange(text: string): object {
    const { code, code_verifier: verifier = '', code_challenge_method: method } = parseJson(text, exchangeSchema);
    const issued = this.codes.get(code);
    this.codes.delete(code);
    if (issued && issued.method !== (method ?? null)) throw invalid('Invalid code_challenge_method');
    const answer = method === 'S256' ? hash('sha256', verifier, 'base64url') : verifier;
    if (!issued || issued.untilMs < Date.now() || (issued.challenge !== null && issued.challenge !== answer))
      throw new Refusal({ status: 403, message: 'Invalid code or code_verifier' });
    return { key: `sk-or-v1-${randomBytes(32).toString('hex')}`, user_id: 'user_simulated' };
  }
}
