import {
  answerSchemaSchema,
  asObject,
  messageOf,
  quote,
  type SheetPreview,
  type SheetRecipe,
  UsageError,
  validate,
} from '@sluice/contracts';
import { ADAPTERS } from '@sluice/endpoints';
import {
  type Asking,
  askingByPrompt,
  columnKey,
  columnsOf,
  expectationOf,
  parseResults,
  PromptedTable,
} from '@sluice/sheets';
import type { Api } from '../api.js';
import { type SheetWithFiles, uploadDocuments } from './documents.js';
import { endpointFor, type Input, type InputFlags, type NamedTemplate } from './source.js';
import { openSheet } from './open-sheet.js';
import { readText } from './text-file.js';

function readSchema(path: string): SheetRecipe['json_schema'] {
  try {
    return validate(answerSchemaSchema, JSON.parse(readText(path)), 'schema');
  } catch (error) {
    throw new UsageError(`--schema names ${path}, which cannot be used: ${messageOf(error)}`);
  }
}

function askingByTemplate(
  { reference, variables, body }: NamedTemplate,
  { model, maxTokens, param, reuse, expected }: InputFlags,
): Asking {
  if (variables.length === 0) throw new UsageError("The template must name a column, as in 'Summarise: {{text}}'.");
  const endpoint = endpointFor(body);
  const { writing } = ADAPTERS[endpoint];
  if (!writing && endpoint !== '/v1/embeddings')
    throw new UsageError(`The template is for ${endpoint}, whose answers do not fit a sheet. Use a JSONL file.`);
  const { properties } = asObject(asObject(asObject(body.response_format).json_schema).schema);
  return {
    endpoint,
    variables,
    reuse,
    expectation: expectationOf(expected, asObject(properties)),
    bodyOf: (values) => ({
      model,
      template: reference,
      variables: Object.fromEntries(values),
      ...(writing && { [writing.capField]: maxTokens }),
      ...param,
    }),
  };
}

function recipeOf(flags: InputFlags): SheetRecipe {
  const { model = '', prompt = '{{prompt}}', system, maxTokens, schema, param, embeddings, attach, reuse } = flags;
  return {
    ...{ model, prompt, system, attach, reuse },
    max_tokens: maxTokens,
    json_schema: schema === undefined ? undefined : readSchema(schema),
    parameters: param,
    expected: flags.expected,
    endpoint: embeddings ? '/v1/embeddings' : undefined,
  };
}

function pointOutFiles({ file_columns: columns }: SheetPreview, { variables, attach = [] }: Asking): void {
  const has = (names: string[], column: string): boolean => names.map(columnKey).includes(columnKey(column));
  for (const column of columns.filter((one) => !has(attach, one))) {
    const sent = has(variables, column) ? 'only their names are sent' : 'they are not sent';
    console.error(
      `The column ${quote(column)} seems to name files, but ${sent}. --attach ${quote(column)} sends the files.`,
    );
  }
}

/** A table with one prompt in each row. */
export async function openSheetInput(
  { source, pathOf }: SheetWithFiles,
  flags: InputFlags,
  template: NamedTemplate | undefined,
  api: Api,
): Promise<Input> {
  if ((flags.model ?? template?.body.model) === undefined)
    throw new UsageError('A sheet needs --model, such as --model openai/gpt-4o-mini.');
  let fileIds = new Map<string, string>();
  const asking = template
    ? askingByTemplate(template, flags)
    : askingByPrompt(recipeOf(flags), { fileIdOf: (name) => fileIds.get(name) });
  const hint = (flags.prompt ?? template) === undefined ? " Name another with --prompt '{{column}}'." : '';
  const { table, preview } = await openSheet(source, flags, { wanted: columnsOf(asking), hint });
  pointOutFiles(preview, asking);
  const prompted = new PromptedTable(table, asking);
  if (prompted.mismatch) console.error(prompted.mismatch);
  const answered = await prompted.countAnswered();
  if (answered > 0 && !flags.isCompared)
    console.error(
      `Rows that have an answer already: ${answered}. ${flags.reuse ? 'They keep it.' : 'They run again, unless you add --reuse.'}`,
    );
  const blank = await prompted.countBlank();
  if (blank > 0) console.error(`Rows that are skipped, since they have nothing to send: ${blank}.`);
  return {
    table,
    extension: table.extension,
    endpoint: asking.endpoint,
    isChecked: true,
    keptRows: flags.reuse ? answered : 0,
    async *requests() {
      fileIds = await uploadDocuments(api, await prompted.namedFiles(flags.limit), pathOf);
      yield* prompted.batchFile(asking.bodyOf, flags.limit);
    },
    withNames(message) {
      const [name, id] = fileIds.entries().find(([, one]) => message.includes(one)) ?? [];
      return name === undefined ? message : message.replace(`"${id ?? ''}"`, () => quote(name));
    },
    render: (download) => prompted.withAnswers(parseResults(download)),
  };
}
