import { Environment } from '@sluice/config';
import { UsageError } from '@sluice/contracts';
import type { Api } from './api.js';
import { CsvInput } from './csv-input.js';
import { JsonlInput } from './jsonl-input.js';
import { type Input, type Source, textLines } from './source.js';

const TEXT = { type: 'string' } as const;

/** The flags that say how a file is read. */
export const INPUT_FLAGS = { prompt: TEXT, template: TEXT, encoding: TEXT, 'max-tokens': TEXT } as const;

type InputFlags = Partial<Record<keyof typeof INPUT_FLAGS | 'model', string>>;

/** Goes by the content, since people save both kinds under other names. */
export async function openInput(path: string, flags: InputFlags, api: Api): Promise<Input> {
  const source: Source = { path, encoding: flags.encoding };
  const maxTokens =
    new Environment({ '--max-tokens': flags['max-tokens'] }).integer('--max-tokens', 0, 1, 10_000_000) || undefined;
  if (flags.template !== undefined && flags.prompt !== undefined)
    throw new UsageError('Give --template or --prompt, not both.');
  const template =
    flags.template === undefined ? undefined : { ...(await api.template(flags.template)), reference: flags.template };

  let firstLine: string | undefined;
  for await (const lines of textLines(source)) if ((firstLine = lines.find((line) => line.trim() !== ''))) break;
  if (!/^\s*\{/.test(firstLine ?? '') && !/\.(jsonl?|ndjson)$/i.test(path)) {
    return CsvInput.open(source, { model: flags.model, prompt: flags.prompt, template, maxTokens });
  }
  if ((flags.prompt ?? maxTokens) !== undefined) throw new UsageError('--prompt and --max-tokens are for CSV files.');
  return new JsonlInput(source, flags.model, template);
}
