import { z } from 'zod';
import { labelSchema, pairsSchema } from '../basics/validation.js';
import { modelNameSchema } from '../models/inference.js';
import { misspeltTypeIn } from './schema-types.js';

export const TRIAL_ROWS = 5;

/** Why a row may be no data. */
export const DOUBT_KINDS = ['hidden', 'totals', 'headers', 'uncomputed'] as const;
export type DoubtKind = (typeof DOUBT_KINDS)[number];

export const MAX_SHEET_ROWS = 1_048_576;

export const MAX_ATTACHED_FILES = 100_000;
const MAX_PARAMETERS = 50;
const MAX_PARAMETERS_LENGTH = 100_000;

/** A row's request has these from the prompt and the model, and its answer must come whole. */
const OWN_FIELDS = ['model', 'messages', 'input', 'template', 'variables', 'stream'];

export const sheetChoiceSchema = z.strictObject({
  sheet: labelSchema(200).optional().describe('In a workbook. By default, the first that fits'),
  header_line: z
    .number()
    .int()
    .min(1)
    .max(MAX_SHEET_ROWS)
    .optional()
    .describe("The row with the columns' names, if it is not found"),
  leave_out: z.array(z.enum(DOUBT_KINDS)).max(20).optional().describe("Rows not to run, of the preview's doubts"),
  encoding: labelSchema(40).optional().describe('For a CSV in a legacy encoding, such as windows-1252'),
});
export type SheetChoice = z.infer<typeof sheetChoiceSchema>;

export const answerSchemaSchema = z
  .looseObject({ properties: z.record(z.string(), z.unknown(), { error: 'Expected a JSON Schema with "properties"' }) })
  .refine(
    ({ properties }) => Object.keys(properties).length > 0 && Object.keys(properties).length <= 100,
    'Expected 1 to 100 properties',
  )
  .superRefine((schema, context) => {
    const found = misspeltTypeIn(schema);
    if (found) context.addIssue({ code: 'custom', ...found });
  });

export const sheetParametersSchema = pairsSchema(
  labelSchema(100),
  z.unknown(),
  MAX_PARAMETERS,
  `At most ${MAX_PARAMETERS} parameters are allowed`,
).superRefine((parameters, context) => {
  const own = OWN_FIELDS.find((name) => name in parameters);
  if (own) context.addIssue({ code: 'custom', message: `"${own}" cannot be set as a parameter` });
  if (JSON.stringify(parameters).length > MAX_PARAMETERS_LENGTH)
    context.addIssue({ code: 'custom', message: `Expected at most ${MAX_PARAMETERS_LENGTH} characters of JSON` });
});

export const sheetRecipeSchema = sheetChoiceSchema
  .extend({
    model: modelNameSchema,
    prompt: z.string().min(1).max(100_000).describe('With {{column}} where a cell goes'),
    system: z.string().min(1).max(100_000).optional(),
    max_tokens: z.number().int().min(1).max(10_000_000).optional(),
    json_schema: answerSchemaSchema.optional().describe('Each of its properties becomes a column'),
    parameters: sheetParametersSchema.optional().describe('Further fields of each request, such as temperature'),
    endpoint: z
      .enum(['/v1/chat/completions', '/v1/embeddings'])
      .optional()
      .describe('With /v1/embeddings, the prompt is the text to embed'),
    reuse: z
      .boolean()
      .optional()
      .describe('In a sheet of results, rows keep their answers and the others are filled in'),
    attach: z.array(labelSchema(200)).max(10).optional().describe('Columns that name a file to send with the prompt'),
    files: pairsSchema(
      z.string().max(1000),
      labelSchema(100),
      MAX_ATTACHED_FILES,
      `At most ${MAX_ATTACHED_FILES} files are allowed`,
    )
      .optional()
      .describe('For each of those names, the id of its upload'),
    template: labelSchema(200)
      .optional()
      .describe('For a trial: a chat template to call in place of the prompt, which then only names its variables'),
    expected: z
      .array(labelSchema(200))
      .max(50)
      .optional()
      .describe("For a trial: the column with the right answers, or columns that are named like the schema's fields"),
    limit: z.number().int().min(1).optional().describe('Only the first rows'),
  })
  .meta({ id: 'SheetRecipe' });
export type SheetRecipe = z.infer<typeof sheetRecipeSchema>;

/** What it takes to put a batch's answers back into the spreadsheet that it was made from. */
export interface SheetLayout extends SheetChoice, Pick<SheetRecipe, 'endpoint' | 'attach' | 'reuse'> {
  fileId: string;
  /** The columns that the prompt names. */
  variables: string[];
  /** The answer's properties, if it has a schema. */
  fields?: string[];
}

const rowsSchema = z.array(z.object({ line: z.number(), cells: z.array(z.string()) }));

export const sheetPreviewSchema = z
  .object({
    sheets: z.array(z.string()).describe('Empty for a CSV'),
    sheet: z.string().nullable(),
    header_line: z.number(),
    columns: z.array(z.string()).describe('As a prompt names them'),
    row_count: z.number().describe('Without those that are left out'),
    rows: rowsSchema.describe(`The first ${TRIAL_ROWS}`),
    doubts: z
      .array(
        z.object({
          kind: z.enum(DOUBT_KINDS),
          count: z.number(),
          lines: z.array(z.number()).describe('The first ten'),
          message: z.string(),
        }),
      )
      .describe('Rows that may be no data. They are run, unless leave_out names their kind'),
    guarded_cells: z
      .number()
      .describe("How many of a CSV's cells could run as formulas, and so come back with a ' in front"),
    file_columns: z
      .array(z.string())
      .describe('Columns that seem to name files. Only the names are sent, unless attach has them'),
  })
  .meta({ id: 'SheetPreview' });
export type SheetPreview = z.infer<typeof sheetPreviewSchema>;

export const sheetTrialSchema = z
  .object({ columns: z.array(z.string()).describe("The prompt's, and then the new ones"), rows: rowsSchema })
  .meta({ id: 'SheetTrial' });
export type SheetTrial = z.infer<typeof sheetTrialSchema>;
