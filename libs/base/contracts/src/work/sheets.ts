import { z } from 'zod';
import { labelSchema } from '../basics/validation.js';
import { modelNameSchema } from '../models/inference.js';

export const TRIAL_ROWS = 5;

export const sheetChoiceSchema = z.strictObject({
  sheet: labelSchema(200).optional().describe('In a workbook. By default, the first that fits'),
  header_line: z
    .number()
    .int()
    .min(1)
    .max(20)
    .optional()
    .describe("The row with the columns' names, if it is not found"),
  encoding: labelSchema(40).optional().describe('For a CSV in a legacy encoding, such as windows-1252'),
});
export type SheetChoice = z.infer<typeof sheetChoiceSchema>;

export const answerSchemaSchema = z
  .looseObject({ properties: z.record(z.string(), z.unknown(), { error: 'Expected a JSON Schema with "properties"' }) })
  .refine(
    ({ properties }) => Object.keys(properties).length > 0 && Object.keys(properties).length <= 100,
    'Expected 1 to 100 properties',
  );

export const sheetRecipeSchema = sheetChoiceSchema
  .extend({
    model: modelNameSchema,
    prompt: z.string().min(1).max(100_000).describe('With {{column}} where a cell goes'),
    system: z.string().min(1).max(100_000).optional(),
    max_tokens: z.number().int().min(1).max(10_000_000).optional(),
    json_schema: answerSchemaSchema.optional().describe('Each of its properties becomes a column'),
    limit: z.number().int().min(1).optional().describe('Only the first rows'),
  })
  .meta({ id: 'SheetRecipe' });
export type SheetRecipe = z.infer<typeof sheetRecipeSchema>;

/** What it takes to put a batch's answers back into the spreadsheet that it was made from. */
export interface SheetLayout extends SheetChoice {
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
    columns: z.array(z.string()),
    row_count: z.number(),
    rows: rowsSchema.describe(`The first ${TRIAL_ROWS}`),
  })
  .meta({ id: 'SheetPreview' });
export type SheetPreview = z.infer<typeof sheetPreviewSchema>;

export const sheetTrialSchema = z
  .object({ columns: z.array(z.string()).describe("The prompt's, and then the new ones"), rows: rowsSchema })
  .meta({ id: 'SheetTrial' });
export type SheetTrial = z.infer<typeof sheetTrialSchema>;
