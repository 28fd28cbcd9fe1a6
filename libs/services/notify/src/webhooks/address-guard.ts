import type { Settings } from '@sluice/config';
import { tunnelling } from '@sluice/runtime/outgoing';
import ipaddr from 'ipaddr.js';
import { lookup } from 'node:dns/promises';
import { type BlockList, isIP } from 'node:net';
import type { buildConnector } from 'undici';

export type Resolver = (hostname: string) => Promise<string[]>;
export type GuardSettings = Pick<Settings, 'webhookAllow' | 'proxies' | 'proxyResolvesWebhooks'>;

/** Why an address may not be connected to, if it may not. The message calls it `name`. */
export type AddressRule = (address: string, name: string) => string | undefined;

export class AddressRefusedError extends Error {}

const GLOBAL_IPV6 = ipaddr.IPv6.parseCIDR('2000::/3');

export const resolveByDns: Resolver = async (hostname) =>
  (await lookup(hostname, { all: true, order: 'ipv4first' })).map(({ address }) => address);

/** Only addresses of the public internet are allowed, unless the operator has listed others. */
export function isAllowed(address: string, allowed: BlockList): boolean {
  // This also turns an IPv4-mapped IPv6 address into the IPv4 address that it reaches.
  const parsed = ipaddr.process(address);
  if (allowed.check(parsed.toString(), parsed.kind())) return true;
  return parsed.range() === 'unicast' && (parsed instanceof ipaddr.IPv4 || parsed.match(GLOBAL_IPV6));
}

/** The address that a URL's host stands for, if that is known without asking DNS. */
export function literalAddress(hostname: string): string | undefined {
  const bare = hostname.replace(/^\[|\]$/g, '');
  if (isIP(bare)) return bare;
  return /(^|\.)localhost\.?$/.test(bare) ? '127.0.0.1' : undefined;
}

const INNER_RANGES = ['private', 'loopback', 'uniqueLocal', 'carrierGradeNat'];
/** Where clouds hand out a machine's credentials, besides the link-local range. */
const METADATA = ['fd00:ec2::254', 'fd00:ec2::23', 'fd20:ce::254', '100.100.100.200', '168.63.129.16'];

/** An admin's service may be inside the company. It may not be the cloud's metadata server, unless the operator has listed that. */
export function serviceAddressRule(allowed: BlockList): AddressRule {
  return (address, name) => {
    const parsed = ipaddr.process(address);
    const isOrdinary = INNER_RANGES.includes(parsed.range()) || isAllowed(address, allowed);
    if (METADATA.includes(parsed.toString()) ? allowed.check(parsed.toString(), parsed.kind()) : isOrdinary)
      return undefined;
    return `${name} is a link-local, metadata or reserved address, and SLUICE_WEBHOOK_ALLOW does not list it`;
  };
}

export function refusalOf(address: string): string {
  return `${address} is not a public address, and SLUICE_WEBHOOK_ALLOW does not list it`;
}

function assertAllowed(rule: AddressRule, addresses: string[], name: string): void {
  for (const address of addresses) {
    const refusal = rule(address, name);
    if (refusal !== undefined) throw new AddressRefusedError(refusal);
  }
}

/** Connects to the very address that it checked, so a name cannot resolve one way for the check and another for the call. */
function guardedConnector(
  rule: AddressRule,
  resolve: Resolver,
  connect: buildConnector.connector,
): buildConnector.connector {
  return (options, callback) => {
    const literal = literalAddress(options.hostname);
    const connectToFirst = ([address, ...others]: string[]): void => {
      if (address === undefined) throw new Error(`${options.hostname} has no address`);
      const servername = literal === options.hostname ? undefined : options.hostname;
      connect({ ...options, hostname: address, servername }, (...outcome) => {
        if (outcome[0] && others.length > 0) connectToFirst(others);
        else callback(...outcome);
      });
    };
    (literal === undefined ? resolve(options.hostname) : Promise.resolve([literal]))
      .then((addresses) => {
        assertAllowed(rule, addresses, literal ?? `The address of ${options.hostname}`);
        connectToFirst(addresses);
      })
      .catch((error: unknown) => callback(error as Error, null));
  };
}

/**
 * Behind a proxy, the tunnel too is to the address that was checked. With `proxyResolves` the name goes to the proxy instead,
 * and is refused here only if it is known to stand for a forbidden address.
 */
export function webhookConnector(
  { webhookAllow, proxies, proxyResolvesWebhooks }: GuardSettings,
  resolve: Resolver,
  connect: buildConnector.connector,
  rule: AddressRule = (address, name) => (isAllowed(address, webhookAllow) ? undefined : refusalOf(name)),
): buildConnector.connector {
  return (options, callback) => {
    const proxy = proxies.to(`${options.protocol}//${options.host ?? options.hostname}`);
    const onward = proxy ? tunnelling(proxy, connect) : connect;
    if (!proxy || !proxyResolvesWebhooks || literalAddress(options.hostname) !== undefined) {
      guardedConnector(rule, resolve, onward)(options, callback);
      return;
    }
    void resolve(options.hostname)
      .catch((): string[] => [])
      .then((addresses) => {
        assertAllowed(rule, addresses, `The address of ${options.hostname}`);
        onward(options, callback);
      })
      .catch((error: unknown) => callback(error as Error, null));
  };
}
