import {
  serviceFields,
  serviceHeadersSchema,
  serviceHeaderValueSchema,
  serviceSecretSchema,
  UsageError,
} from '@sluice/contracts';
import { z } from 'zod';
import { type Environment, shownVariable } from './environment.js';

const literalSchema = serviceHeaderValueSchema.refine(
  (text) => !text.includes('${'),
  'Variables are not filled in here. Write { env: NAME } as the value',
);

export const configuredServiceSchema = z.strictObject({
  ...serviceFields,
  secret_env: z.string().optional(),
  secret: z.never('A secret does not belong in this file. Use secret_env').optional(),
  headers: serviceHeadersSchema(
    z.union([literalSchema, z.strictObject({ env: z.string() })], 'Expected a text in quotes, or { env: NAME }'),
  ).default({}),
});
type Entry = z.infer<typeof configuredServiceSchema>;

export interface ConfiguredService extends Pick<Entry, keyof typeof serviceFields> {
  secret: string | undefined;
  headers: Record<string, string>;
}

/** Fills in the variables that the configuration file's services name. The file may change while the process runs. */
export class ServiceVariables {
  constructor(private readonly env: Environment) {}

  fillIn(services: Record<string, Entry>): Map<string, ConfiguredService> {
    return new Map(Object.entries(services).map(([name, entry]) => [name, this.filled(`services.${name}`, entry)]));
  }

  private filled(at: string, { secret_env: variable, headers, ...rest }: Entry): ConfiguredService {
    const values = Object.entries(headers).map(([name, value]): [string, string] => [
      name,
      typeof value === 'string' ? value : this.read(`${at}.headers.${name}.env`, value.env, serviceHeaderValueSchema),
    ]);
    const secret = variable === undefined ? undefined : this.read(`${at}.secret_env`, variable, serviceSecretSchema);
    return { ...rest, secret, headers: Object.fromEntries(values) };
  }

  private read(field: string, variable: string, schema: z.ZodString): string {
    const value = this.env.text(variable);
    if (value === undefined)
      throw new UsageError(
        `${field} must name a variable that holds the value. ${shownVariable(variable)} is not set.`,
      );
    const [issue] = schema.safeParse(value).error?.issues ?? [];
    if (issue) throw new UsageError(`${variable}, which ${field} names, has a bad value: ${issue.message}.`);
    return value;
  }
}
