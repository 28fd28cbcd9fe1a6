import { messageOf, quote, UsageError } from '@sluice/contracts';
import { parseArgs, type ParseArgsConfig } from 'node:util';

type Options = NonNullable<ParseArgsConfig['options']>;
type Parsed<Given extends Options> = ReturnType<typeof parseArgs<{ options: Given; allowPositionals: boolean }>>;

export function readArguments<const Given extends Options>(
  args: string[],
  options: Given,
  maxPositionals = 0,
): Parsed<Given> {
  let parsed: Parsed<Given>;
  try {
    parsed = parseArgs({ args, options, allowPositionals: true as boolean });
  } catch (error) {
    throw new UsageError(`${messageOf(error).split(/\.\s/)[0] ?? ''}: see "sluice --help".`);
  }
  const extra = parsed.positionals[maxPositionals];
  if (extra !== undefined) throw new UsageError(`Unexpected argument ${quote(extra)}: see "sluice --help".`);
  return parsed;
}
