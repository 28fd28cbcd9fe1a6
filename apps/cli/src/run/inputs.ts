import { UsageError } from '@sluice/contracts';
import { isWorkbook, type Source, textLines } from '@sluice/sheets';
import { Api } from './api.js';
import { JsonlInput } from './jsonl-input.js';
import { openSheetInput } from './sheet-input.js';
import { fileSource, type Input, type InputFlags } from './source.js';

async function firstLineOf(source: Source): Promise<string> {
  for await (const lines of textLines(source)) {
    const line = lines.find((one) => one.trim() !== '');
    if (line) return line;
  }
  return '';
}

/** Goes by the content, since people save every kind under other names. */
export async function openInput(path: string, flags: InputFlags, api: Api): Promise<Input> {
  const source = fileSource(path, flags.encoding);
  if (flags.template !== undefined && (flags.prompt ?? flags.system ?? flags.schema) !== undefined)
    throw new UsageError('Give --template or --prompt, --system and --schema, not both.');
  const template =
    flags.template === undefined ? undefined : { ...(await api.template(flags.template)), reference: flags.template };
  if (await isWorkbook(source)) return openSheetInput(source, flags, template);
  const firstLine = await firstLineOf(source);
  if (/^\s*\[\s*([{"\]]|$)/.test(firstLine))
    throw new UsageError(
      `${path} is a JSON array, but a batch file has one object on each line. "jq -c '.[]'" turns the one into the other.`,
    );
  if (!/^\s*\{/.test(firstLine) && !/\.(jsonl?|ndjson)$/i.test(path)) return openSheetInput(source, flags, template);
  if (
    (flags.prompt ?? flags.maxTokens ?? flags.schema ?? flags.sheet ?? flags.headerLine ?? flags.leaveOut) !== undefined
  )
    throw new UsageError(
      '--prompt, --max-tokens, --schema, --sheet, --header-line and --leave-out are for CSV and XLSX files.',
    );
  return new JsonlInput(source, flags, template);
}
