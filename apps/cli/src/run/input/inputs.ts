import { messageOf, sheetParametersSchema, UsageError, validate } from '@sluice/contracts';
import { isWorkbook, type Source, textLines } from '@sluice/sheets';
import { Api } from '../api.js';
import { besideSheet, FILE_COLUMN, folderSheet, isFolder } from './documents.js';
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

function assertFit({ template, prompt, system, schema, attach, embeddings, param }: InputFlags): void {
  if (template !== undefined && (prompt ?? system ?? schema ?? attach ?? embeddings) !== undefined)
    throw new UsageError('Give --template or --prompt, --system, --schema, --attach and --embeddings, not both.');
  try {
    validate(sheetParametersSchema, param ?? {}, '--param');
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}

function openFolder(path: string, flags: InputFlags, api: Api): Promise<Input> {
  if (flags.prompt === undefined) throw new UsageError("A folder needs --prompt, such as --prompt 'Summarise this.'");
  if ((flags.attach ?? flags.sheet ?? flags.headerLine ?? flags.leaveOut ?? flags.encoding) !== undefined)
    throw new UsageError('--attach, --sheet, --header-line, --leave-out and --encoding are not for a folder.');
  return openSheetInput(
    folderSheet(path, flags.out),
    { ...flags, attach: [FILE_COLUMN], headerLine: 1 },
    undefined,
    api,
  );
}

/** A sheet may have been saved under such a name, so the first bytes must agree. */
async function isPdfOrPicture(path: string): Promise<boolean> {
  if (!/\.(pdf|png|jpe?g|gif|webp)$/i.test(path)) return false;
  for await (const piece of fileSource(path, undefined).bytes())
    return /^(%PDF|\x89PNG|\xff\xd8|GIF8|RIFF)/.test(piece.toString('latin1', 0, 4));
  return false;
}

/** Goes by the content, since people save every kind under other names. */
export async function openInput(path: string, flags: InputFlags, api: Api): Promise<Input> {
  assertFit(flags);
  if (isFolder(path)) return openFolder(path, flags, api);
  if (await isPdfOrPicture(path))
    throw new UsageError(`${path} is a document, and no sheet. To run it, put it in a folder and name that.`);
  const source = fileSource(path, flags.encoding);
  const template =
    flags.template === undefined ? undefined : { ...(await api.template(flags.template)), reference: flags.template };
  const asSheet = (): Promise<Input> => openSheetInput(besideSheet(source), flags, template, api);
  if (await isWorkbook(source)) return asSheet();
  const firstLine = await firstLineOf(source);
  if (/^\s*\[\s*([{"\]]|$)/.test(firstLine))
    throw new UsageError(
      `${path} is a JSON array, but a batch file has one object on each line. "jq -c '.[]'" turns the one into the other.`,
    );
  if (!/^\s*\{/.test(firstLine) && !/\.(jsonl?|ndjson)$/i.test(path)) return asSheet();
  if (
    (flags.prompt ??
      flags.maxTokens ??
      flags.schema ??
      flags.attach ??
      flags.embeddings ??
      flags.sheet ??
      flags.headerLine ??
      flags.leaveOut) !== undefined
  )
    throw new UsageError(
      '--prompt, --max-tokens, --schema, --attach, --embeddings, --sheet, --header-line and --leave-out are for CSV and XLSX files.',
    );
  return new JsonlInput(source, flags, template);
}
