import { answerSchemaSchema, messageOf, type SheetRecipe, UsageError, validate } from '@sluice/contracts';
import { ADAPTERS } from '@sluice/endpoints';
import { type Asking, askingByPrompt, parseResults, PromptedTable, type Source } from '@sluice/sheets';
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

function askingByTemplate({ reference, variables, body }: NamedTemplate, { model, maxTokens }: InputFlags): Asking {
  if (variables.length === 0) throw new UsageError("The template must name a column, as in 'Summarise: {{text}}'.");
  const endpoint = endpointFor(body);
  const { writing } = ADAPTERS[endpoint];
  if (!writing)
    throw new UsageError(`The template is for ${endpoint}, whose answers do not fit a sheet. Use a JSONL file.`);
  return {
    endpoint,
    variables,
    bodyOf: (values) => ({
      model,
      template: reference,
      variables: Object.fromEntries(values),
      [writing.capField]: maxTokens,
    }),
  };
}

/** A table with one prompt in each row. */
export async function openSheetInput(
  source: Source,
  flags: InputFlags,
  template: NamedTemplate | undefined,
): Promise<Input> {
  const { model = '', prompt = '{{prompt}}', system, maxTokens, schema, limit } = flags;
  if ((flags.model ?? template?.body.model) === undefined)
    throw new UsageError('A sheet needs --model, such as --model openai/gpt-4o-mini.');
  const asking = template
    ? askingByTemplate(template, flags)
    : askingByPrompt({
        model,
        prompt,
        system,
        max_tokens: maxTokens,
        json_schema: schema === undefined ? undefined : readSchema(schema),
      });
  const hint = (flags.prompt ?? template) === undefined ? " Name another with --prompt '{{column}}'." : '';
  const table = await openSheet(source, flags, { wanted: asking.variables, hint });
  const prompted = new PromptedTable(table, asking);
  return {
    extension: table.extension,
    endpoint: asking.endpoint,
    requests: () => prompted.batchFile(asking.bodyOf, limit),
    render: (download) => prompted.withAnswers(parseResults(download)),
  };
}
