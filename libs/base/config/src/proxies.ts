import { UsageError } from '@sluice/contracts';
import { BlockList, isIP } from 'node:net';
import type { Environment } from './environment.js';

type Exception = (host: string, port: number) => boolean;

function bare(hostname: string): string {
  return hostname.replace(/^\[|\]$|\.$/g, '');
}

function isLoopback(host: string): boolean {
  return /(^|\.)localhost$|^127(\.\d+){3}$|^::1$/.test(host);
}

function familyOf(address: string): 'ipv4' | 'ipv6' {
  return isIP(address) === 4 ? 'ipv4' : 'ipv6';
}

/** An entry that makes no sense matches nothing, since the variable is shared with programs that read it otherwise. */
function exceptionIn(entry: string): Exception {
  if (entry === '*') return () => true;
  const [, rest = entry, ownPort] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
  const isPort = (port: number): boolean => ownPort === undefined || Number(ownPort) === port;
  const [name = '', prefix] = rest.split('/').map(bare);
  if (!isIP(name)) {
    const domain = name.replace(/^\*?\./, '');
    return (host, port) => isPort(port) && (host === domain || host.endsWith(`.${domain}`));
  }
  const range = new BlockList();
  const allBits = isIP(name) === 4 ? 32 : 128;
  const bits = prefix === undefined ? allBits : Number.parseInt(prefix);
  if (bits >= 0 && bits <= allBits) range.addSubnet(name, bits, familyOf(name));
  return (host, port) => isPort(port) && isIP(host) !== 0 && range.check(host, familyOf(host));
}

/** Where both spellings are set, the small letters win, as in curl. */
function spelling(env: Environment, name: string): string {
  return env.text(name.toLowerCase()) === undefined ? name : name.toLowerCase();
}

function proxyIn(env: Environment, name: string): URL | undefined {
  const value = env.text(name);
  if (value === undefined) return undefined;
  const url = URL.parse(value.includes('://') ? value : `http://${value}`);
  if (url && /^https?:$/.test(url.protocol)) return url;
  throw new UsageError(`${name} must be the URL of an HTTP proxy, such as http://proxy.example.com:3128.`);
}

/** What `HTTPS_PROXY`, `HTTP_PROXY` and `NO_PROXY` say. */
export class Proxies {
  readonly forHttps: URL | undefined;
  readonly forHttp: URL | undefined;
  private readonly exceptions: Exception[];

  /** `direct` names further hosts that need no proxy, as `NO_PROXY` would. */
  constructor(
    private readonly env: Environment,
    direct: string[] = [],
  ) {
    this.forHttps = proxyIn(env, spelling(env, 'HTTPS_PROXY'));
    this.forHttp = proxyIn(env, spelling(env, 'HTTP_PROXY'));
    const listed = env.list(spelling(env, 'NO_PROXY'));
    this.exceptions = [...listed, ...direct].map((entry) => exceptionIn(entry.toLowerCase()));
  }

  /** Undefined if the URL is reached directly. */
  to(url: string): URL | undefined {
    const proxy = url.startsWith('https:') ? this.forHttps : this.forHttp;
    if (!proxy) return undefined;
    const { hostname, port, protocol } = new URL(url);
    const host = bare(hostname);
    // To a proxy on another machine, loopback would mean that machine.
    if (isLoopback(host) && !isLoopback(bare(proxy.hostname))) return undefined;
    const portNumber = Number(port) || (protocol === 'https:' ? 443 : 80);
    return this.exceptions.some((matches) => matches(host, portNumber)) ? undefined : proxy;
  }

  except(url: string): Proxies {
    return new Proxies(this.env, [new URL(url).host]);
  }
}
