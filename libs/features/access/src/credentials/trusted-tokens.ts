import { Injectable } from '@nestjs/common';
import { Settings, type TrustRule } from '@sluice/config';
import { ApiError, fault, isText, messageOf, now, nowMs, quote } from '@sluice/contracts';
import { Directory, type KeyHolder, KeyHolders, TokenKeys, trustHash } from '@sluice/identity';
import { decodeJwt, errors, type JWTPayload, jwtVerify } from 'jose';
import { LRUCache } from 'lru-cache';
import { IssuerKeys } from './issuer-keys.js';

/** None with a shared secret, for which a public key could be made to pass. */
const ALGORITHMS = [
  'RS256',
  'RS384',
  'RS512',
  'PS256',
  'PS384',
  'PS512',
  'ES256',
  'ES384',
  'ES512',
  'EdDSA',
  'Ed25519',
];
/** For an issuer whose clock is ahead. An expiry gets no such grace. */
const EARLY_SECONDS = 30;
/** After this a token is checked again, since its issuer may have withdrawn the key. */
const REMEMBER_MS = 60_000;

interface Verified {
  rule: TrustRule;
  hash: string;
  untilMs: number;
}

function refusal(why: string): ApiError {
  return new ApiError(fault(401, 'invalid_api_key', `The token is refused: ${why}.`), { 'www-authenticate': 'Bearer' });
}

export function isJwt(secret: string): boolean {
  return secret.startsWith('eyJ') && secret.includes('.');
}

function ruleFor({ iss, aud, sub }: JWTPayload, rules: TrustRule[]): TrustRule {
  const audiences = [aud].flat();
  const rule = rules.find(
    ({ issuer, audience, subject }) =>
      iss === issuer &&
      audiences.includes(audience) &&
      isText(sub) &&
      (subject.endsWith('*') ? sub.startsWith(subject.slice(0, -1)) : sub === subject),
  );
  if (rule) return rule;
  const shown = (claim: unknown): string => (isText(claim) ? quote(claim) : 'none');
  throw refusal(
    `no trust rule has its issuer ${shown(iss)}, audience ${shown(audiences[0])} and subject ${shown(sub)}`,
  );
}

/** Lets a platform's own token stand for a key. */
@Injectable()
export class TrustedTokens {
  /** So that a signature is checked once a minute, and not for each call. */
  private readonly verified = new LRUCache<string, Verified>({
    maxSize: 16 * 2 ** 20,
    sizeCalculation: (_, token) => token.length,
  });

  constructor(
    private readonly keys: IssuerKeys,
    private readonly holders: KeyHolders,
    private readonly tokenKeys: TokenKeys,
    private readonly directory: Directory,
    private readonly settings: Settings,
  ) {}

  async holderOf(token: string): Promise<KeyHolder> {
    const known = this.verified.get(token);
    const { rule, hash } = known && nowMs() < known.untilMs ? known : await this.verify(token);
    let holder = await this.holders.byHash(hash);
    if (!holder) {
      await this.tokenKeys.addTrust(rule, await this.directory.idOf(rule.user));
      holder = await this.holders.byHash(hash);
    } else if (holder.rights.manages !== rule.manages) {
      // The rule has been changed. It decides, and the row follows for those who read it.
      await this.tokenKeys.addTrust(rule, holder.caller.user);
      holder = { ...holder, rights: { ...holder.rights, manages: rule.manages } };
    }
    if (holder) return holder;
    throw refusal(`the user ${quote(rule.user)} does not exist or is disabled, or the rule's key has been revoked`);
  }

  private async verify(token: string): Promise<Verified> {
    try {
      const rule = ruleFor(decodeJwt(token), this.settings.trust);
      const checks = {
        algorithms: ALGORITHMS,
        requiredClaims: ['exp'],
        clockTolerance: EARLY_SECONDS,
        currentDate: now(),
      };
      const { payload } = await jwtVerify(token, await this.keys.of(rule.issuer), checks).catch(
        async (error: unknown) => {
          const mayBeNewKey =
            error instanceof errors.JWKSNoMatchingKey || error instanceof errors.JWSSignatureVerificationFailed;
          if (!mayBeNewKey) throw error;
          return jwtVerify(token, await this.keys.renewed(rule.issuer), checks);
        },
      );
      const expiresMs = (payload.exp ?? 0) * 1000;
      if (expiresMs <= nowMs()) throw refusal('it has expired');
      const verified = { rule, hash: trustHash(rule), untilMs: Math.min(expiresMs, nowMs() + REMEMBER_MS) };
      this.verified.set(token, verified);
      return verified;
    } catch (error) {
      if (error instanceof errors.JWTExpired) throw refusal('it has expired');
      throw error instanceof errors.JOSEError || error instanceof TypeError
        ? refusal(messageOf(error).slice(0, 200))
        : error;
    }
  }
}
