import { quote, UsageError } from '@sluice/contracts';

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

  /** The refusal does not repeat the value: a URL may hold a password. */
  url(name: string, schemes: string[]): string | undefined {
    const value = this.text(name);
    if (value === undefined) return undefined;
    if (URL.canParse(value) && schemes.some((scheme) => value.startsWith(`${scheme}://`))) return value;
    throw new UsageError(`${name} must be a URL that starts with ${schemes.map((s) => `${s}://`).join(' or ')}.`);
  }

  /** A secret that travels in an HTTP header. */
  token(name: string): string | undefined {
    const value = this.text(name);
    if (value === undefined || /^[\x21-\x7e]+$/.test(value)) return value;
    throw new UsageError(`${name} must hold only visible ASCII characters, with no spaces.`);
  }
}
