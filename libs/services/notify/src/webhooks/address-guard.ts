import type { Settings } from '@sluice/config';
import { tunnelling } from '@sluice/runtime/outgoing';
import ipaddr from 'ipaddr.js';
import { lookup } from 'node:dns/promises';
import { type BlockList, isIP } from 'node:net';
import type { buildConnector } from 'undici';

export type Resolver = (hostname: string) => Promise<string[]>;
export type GuardSettings = Pick<Settings, 'webhookAllow' | 'proxies' | 'proxyResolvesWebhooks'>;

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

export function refusalOf(address: string): string {
  return `${address} is not a public address, and SLUICE_WEBHOOK_ALLOW does not list it`;
}

/** Connects to the very address that it checked, so a name cannot resolve one way for the check and another for the call. */
function guardedConnector(
  allowed: BlockList,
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
        const refused = addresses.find((address) => !isAllowed(address, allowed));
        if (refused !== undefined) throw new Error(refusalOf(literal ?? `The address of ${options.hostname}`));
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
): buildConnector.connector {
  return (options, callback) => {
    const proxy = proxies.to(`${options.protocol}//${options.host ?? options.hostname}`);
    const onward = proxy ? tunnelling(proxy, connect) : connect;
    if (!proxy || !proxyResolvesWebhooks || literalAddress(options.hostname) !== undefined) {
      guardedConnector(webhookAllow, resolve, onward)(options, callback);
      return;
    }
    void resolve(options.hostname)
      .catch((): string[] => [])
      .then((addresses) => {
        if (addresses.every((address) => isAllowed(address, webhookAllow))) onward(options, callback);
        else callback(new Error(refusalOf(`The address of ${options.hostname}`)), null);
      });
  };
}
