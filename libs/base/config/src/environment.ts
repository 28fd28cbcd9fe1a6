import { quote, UsageError } from '@sluice/contracts';
import { BlockList, isIP } from 'node:net';

/** For a message. What does not look like a variable's name may be the secret itself. */
export function shownVariable(name: string): string {
  return /^[A-Z][A-Z\d]{0,15}(_[A-Z\d]{1,15})*$/.test(name) ? name : 'It';
}

/** Reads variables by type. Each refusal is one sentence that names the variable and what it must be. */
export class Environment {
  constructor(private readonly variables: NodeJS.ProcessEnv) {}

  /** An empty variable counts as unset, since that is what Compose and Helm make of a missing value. */
  text(name: string): string | undefined {
    const value = this.variables[name]?.trim();
    return value === '' ? undefined : value;
  }

  integer(name: string, byDefault: number, min: number, max: number): number {
    const value = this.text(name);
    if (value === undefined) return byDefault;
    if (/^\d+$/.test(value) && Number(value) >= min && Number(value) <= max) return Number(value);
    throw new UsageError(`${name} must be a whole number from ${min} to ${max}, but is ${quote(value)}.`);
  }

  oneOf<Choice extends string>(name: string, byDefault: Choice, choices: readonly Choice[]): Choice {
    const value = this.text(name) ?? byDefault;
    const choice = choices.find((candidate) => candidate === value);
    if (choice) return choice;
    throw new UsageError(`${name} must be one of ${choices.join(', ')}, but is ${quote(value)}.`);
  }

  someOf<Choice extends string>(name: string, choices: readonly Choice[]): Choice[] {
    const given = this.list(name);
    const unknown = given.find((value) => !choices.some((choice) => choice === value));
    if (unknown === undefined) return choices.filter((choice) => given.includes(choice));
    throw new UsageError(`${name} must list some of ${choices.join(', ')}, but has ${quote(unknown)}.`);
  }

  flag(name: string): boolean {
    return this.oneOf(name, 'false', ['true', 'false']) === 'true';
  }

  /** As a browser sends them, or `*` for any. */
  origins(name: string): string[] {
    return this.list(name).map((given) => {
      const origin = given
        .toLowerCase()
        .replace(/\/$/, '')
        .replace(/^(https:.*):443$|^(http:.*):80$/, '$1$2');
      if (origin === '*' || /^[a-z][a-z0-9+.-]*:\/\/[^/*?#@]+$/.test(origin)) return origin;
      throw new UsageError(
        `${name} must be * or list origins such as https://app.example.com, but has ${quote(given)}.`,
      );
    });
  }

  /** The refusal does not repeat the value: a URL may hold a password. */
  url(name: string, schemes: string[]): string | undefined {
    const value = this.text(name);
    if (value === undefined) return undefined;
    if (URL.canParse(value) && schemes.some((scheme) => value.startsWith(`${scheme}://`))) return value;
    throw new UsageError(`${name} must be a URL that starts with ${schemes.map((s) => `${s}://`).join(' or ')}.`);
  }

  hostsAndPorts(name: string): { host: string; port: number }[] | undefined {
    return this.text(name)
      ?.split(/[\s,]+/)
      .map((address) => {
        const [, host, port] = /^\[?(.+?)\]?:(\d{1,5})$/.exec(address) ?? [];
        if (host === undefined)
          throw new UsageError(`${name} must list addresses such as sentinel-0:26379, but has ${quote(address)}.`);
        return { host, port: Number(port) };
      });
  }

  /** CIDR ranges or single addresses, separated by commas or spaces. */
  addressRanges(name: string): BlockList {
    const ranges = new BlockList();
    for (const range of this.list(name)) {
      const [, address = '', prefix] = /^([^/]+)(?:\/(\d+))?$/.exec(range) ?? [];
      const allBits = isIP(address) === 4 ? 32 : 128;
      const bits = prefix === undefined ? allBits : Number(prefix);
      if (isIP(address) === 0 || bits > allBits) {
        throw new UsageError(`${name} must list ranges such as 10.0.0.0/8, but has ${quote(range)}.`);
      }
      ranges.addSubnet(address, bits, allBits === 32 ? 'ipv4' : 'ipv6');
    }
    return ranges;
  }

  /** A secret that travels in an HTTP header. */
  token(name: string): string | undefined {
    const value = this.text(name);
    if (value === undefined || /^[\x21-\x7e]+$/.test(value)) return value;
    throw new UsageError(`${name} must hold only visible ASCII characters, with no spaces.`);
  }

  list(name: string): string[] {
    return (
      this.text(name)
        ?.split(/[\s,]+/)
        .filter(Boolean) ?? []
    );
  }
}
