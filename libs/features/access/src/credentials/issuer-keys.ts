import { Injectable } from '@nestjs/common';
import { isLoopback, Settings } from '@sluice/config';
import { ApiError, asObject, fault, isText, messageOf, now, nowMs, quote } from '@sluice/contracts';
import { Database } from '@sluice/database';
import { OutgoingAgent } from '@sluice/runtime/outgoing';
import { Log } from '@sluice/telemetry';
import { createLocalJWKSet, type JSONWebKeySet } from 'jose';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Dispatcher, fetch } from 'undici';

const FRESH_MS = 300_000;
/** Anyone can send a token that names an unknown key. */
const BETWEEN_READS_MS = 1000;
const READ_WITHIN_MS = 5000;
const MAX_ANSWER_BYTES = 2 ** 20;

type KeySet = ReturnType<typeof createLocalJWKSet>;

async function readJson(url: string, dispatcher: Dispatcher): Promise<unknown> {
  if (!url.startsWith('https://') && !isLoopback(url)) throw new Error(`${quote(url)} does not use https`);
  const response = await fetch(url, {
    dispatcher,
    redirect: 'error',
    signal: AbortSignal.timeout(READ_WITHIN_MS),
  }).catch((error: unknown) => Promise.reject(new Error(`${url}: ${messageOf(asObject(error).cause ?? error)}`)));
  if (response.ok) return response.json();
  await response.body?.cancel();
  throw new Error(`${url} answered ${response.status}`);
}

export async function readIssuerKeys(issuer: string, dispatcher: Dispatcher): Promise<JSONWebKeySet> {
  const about = asObject(await readJson(`${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`, dispatcher));
  if (about.issuer !== issuer) throw new Error(`It calls itself ${quote(String(about.issuer))}`);
  if (!isText(about.jwks_uri)) throw new Error('It names no jwks_uri');
  const { keys } = asObject(await readJson(about.jwks_uri, dispatcher));
  if (!Array.isArray(keys) || keys.length === 0) throw new Error('It lists no keys');
  return { keys: keys as JSONWebKeySet['keys'] };
}

/** Trusted issuers' public keys. The last ones that were read stay in use for as long as an issuer is away. */
@Injectable()
export class IssuerKeys {
  private readonly agent: OutgoingAgent;
  private readonly sets = new Map<string, KeySet>();
  private readonly triedMs = new Map<string, number>();
  private readonly reads = new Map<string, Promise<KeySet>>();

  constructor(
    private readonly database: Database,
    private readonly log: Log,
    settings: Settings,
  ) {
    this.agent = new OutgoingAgent(settings.proxies, { maxResponseSize: MAX_ANSWER_BYTES });
  }

  /** Waits for the issuer only the first time. */
  async of(issuer: string): Promise<KeySet> {
    const known = this.sets.get(issuer);
    if (!known) return this.renewed(issuer);
    if (nowMs() - (this.triedMs.get(issuer) ?? 0) > FRESH_MS) this.renewed(issuer).catch(() => undefined);
    return known;
  }

  renewed(issuer: string): Promise<KeySet> {
    const read = this.reads.get(issuer) ?? this.read(issuer).finally(() => this.reads.delete(issuer));
    this.reads.set(issuer, read);
    return read;
  }

  private async read(issuer: string): Promise<KeySet> {
    const { issuerKeySet } = this.database.prisma;
    await sleep(Math.max((this.triedMs.get(issuer) ?? 0) + BETWEEN_READS_MS - nowMs(), 0));
    this.triedMs.set(issuer, nowMs());
    try {
      const keys = await readIssuerKeys(issuer, this.agent);
      this.sets.set(issuer, createLocalJWKSet(keys));
      const values = { issuer, keys: JSON.stringify(keys), readAt: now() };
      await issuerKeySet.upsert({ where: { issuer }, create: values, update: values });
    } catch (error) {
      this.log.outage(`The keys of ${issuer} cannot be renewed; using those that are known`, error);
      const stored = await issuerKeySet.findUnique({ where: { issuer } });
      if (stored) this.sets.set(issuer, createLocalJWKSet(JSON.parse(stored.keys) as JSONWebKeySet));
    }
    const set = this.sets.get(issuer);
    if (set) return set;
    const message = `Sluice has not yet been able to read the keys of ${issuer}. "sluice doctor" says why.`;
    throw new ApiError(fault(503, 'issuer_unreachable', message), { 'retry-after': '5' });
  }
}
