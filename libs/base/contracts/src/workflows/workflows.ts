import { z } from 'zod';
import { labelSchema, pairsSchema } from '../basics/validation.js';
import { ENDPOINTS } from '../models/inference.js';
import { collectionNameSchema, collectionSearchSchema } from './collections.js';

export const WORKFLOW_LIMITS = {
  steps: 100,
  items: 100_000,
  rounds: 100,
  /** Of all a run's steps together, by their declared maxima. */
  turns: 1_000_000,
  definitionBytes: 2 ** 19,
  valueBytes: 16 * 2 ** 20,
  expressionLength: 10_000,
  expressionMs: 1000,
  /** What a run may use that costs no money. */
  run: { expressionMs: 60_000, msPerEvaluation: 5, valueBytes: 2 ** 29, bytesPerTurn: 2 ** 16, requestBytes: 2 ** 32 },
  waitSeconds: 366 * 86_400,
  reviewers: 20,
  earlyInputs: 1000,
  agent: { turns: 100, tools: 64, callsPerTurn: 32, resultLength: 16_000, valueBytes: 2 ** 20, saidBytes: 4 * 2 ** 20 },
} as const;

export const DEFAULT_MAX_TURNS = 10;
export const DEFAULT_WAIT_SECONDS = 7 * 86_400;

export const STEP_KINDS = ['call', 'value', 'wait', 'http', 'search', 'agent'] as const;
export const TOOL_KINDS = ['http', 'search', 'value', 'wait'] as const;
export type StepKind = (typeof STEP_KINDS)[number];

export const HOLE_IS_TEXT = 'A {{…}} always gives a text. For a list or a number, write { $expr: … }';

function hasOneOf(kinds: readonly string[], what: string): [(given: Record<string, unknown>) => boolean, string] {
  return [
    (given): boolean => kinds.filter((kind) => given[kind] !== undefined).length === 1,
    `A ${what} has exactly one of ${kinds.slice(0, -1).join(', ')} and ${kinds.at(-1) ?? ''}`,
  ];
}

const { steps: maxSteps, items: maxItems, rounds: maxRounds } = WORKFLOW_LIMITS;

export const stepNameSchema = z
  .string()
  .regex(/^[A-Za-z]\w{0,63}$/, "A step's name has 1 to 64 letters, digits or underscores, and starts with a letter");

const sourceSchema = z.string().min(1).max(WORKFLOW_LIMITS.expressionLength);
const computedSchema = z.strictObject({ $expr: sourceSchema }).describe("Is replaced by its CEL expression's value");

/** For a field that may be given, or worked out. A fault is explained as that of the given kind. */
function orComputed<Given extends z.ZodType>(given: Given): z.ZodUnion<[Given, typeof computedSchema]> {
  return z.union([given, computedSchema], {
    error: ({ input, errors }) =>
      typeof input === 'string' && input.includes('{{') ? HOLE_IS_TEXT : errors[0]?.[0]?.message,
  });
}

const expressionSchema = z
  .union([sourceSchema, z.number(), z.boolean(), computedSchema], { error: 'Expected a CEL expression, as a text' })
  .describe('A CEL expression');

const valueSchema = z
  .union([sourceSchema, z.number(), z.boolean(), z.looseObject({}), z.array(z.unknown())], {
    error: 'Expected a CEL expression as a text, or an object or a list with expressions in it',
  })
  .describe('A CEL expression, or an object or a list that may hold {{expressions}} and $expr');

const waitSecondsSchema = z.number().int().min(1).max(WORKFLOW_LIMITS.waitSeconds);

const REVIEWER_COUNT = `Name 1 to ${WORKFLOW_LIMITS.reviewers} reviewers`;

function reviewersSchema<Name extends z.ZodType>(name: Name): z.ZodArray<Name> {
  return z.array(name).min(1, REVIEWER_COUNT).max(WORKFLOW_LIMITS.reviewers, REVIEWER_COUNT);
}

/** What a wait's expressions must give. Null counts as absent, except that it lifts no need for a reviewer. */
export const questionSchema = z.object({
  schema: z.looseObject({}).nullish(),
  message: z.unknown().optional(),
  reviewers: reviewersSchema(labelSchema(200)).optional(),
  timeout_seconds: waitSecondsSchema.nullish(),
  with_answered_by: z.boolean().optional(),
});

const waitSchema = z.strictObject({
  schema: z.looseObject({}).optional().describe('A JSON Schema for the input'),
  message: orComputed(z.string()).optional().describe('What a person is asked. It may hold {{expressions}}'),
  reviewers: orComputed(reviewersSchema(orComputed(z.string().min(1))))
    .optional()
    .describe('The users who answer. They are mailed, and see only the message and the form'),
  timeout_seconds: orComputed(waitSecondsSchema).optional().describe('By default a week'),
  with_answered_by: z.boolean().optional().describe('Its value is then { value, answered_by }'),
});

/** What both a step and a tool can do. */
const actions = {
  value: valueSchema.optional(),
  wait: waitSchema.optional(),
  http: z.looseObject({}).optional().describe('A request to a service: service, method, path, query, headers, body'),
  search: z.looseObject({}).optional().describe('A search of a collection: collection, query, limit, filter'),
};

/** What a search's expressions must give. */
export const stepSearchSchema = z.strictObject({ collection: collectionNameSchema, ...collectionSearchSchema.shape });

const approvalSchema = waitSchema
  .omit({ schema: true, with_answered_by: true })
  .extend({ if: expressionSchema.optional() });

const toolSchema = z
  .strictObject({
    description: orComputed(z.string()).optional(),
    parameters: z.looseObject({}).optional().describe('A JSON Schema for its args'),
    ...actions,
    approve: z
      .preprocess((given) => (typeof given === 'boolean' ? (given ? {} : undefined) : given), approvalSchema.optional())
      .optional()
      .describe('A person must agree to each use. True asks with the default message'),
  })
  .refine(...hasOneOf(TOOL_KINDS, 'tool'));
export type ToolDefinition = z.infer<typeof toolSchema>;

const { turns: maxTurns, tools: maxTools } = WORKFLOW_LIMITS.agent;

export const maxTurnsSchema = z.number().int().min(1).max(maxTurns, `An agent may take at most ${maxTurns} turns`);

const agentSchema = z.strictObject({
  call: z.looseObject({}).describe('Its first request, to /v1/chat/completions'),
  max_turns: orComputed(maxTurnsSchema).optional().describe(`With the last. By default ${DEFAULT_MAX_TURNS}`),
  tools: pairsSchema(z.string(), toolSchema, maxTools, `An agent may have at most ${maxTools} tools`).optional(),
});

const stepSchema = z
  .strictObject({
    call: z.looseObject({}).optional().describe('A request, which may hold {{expressions}} and $expr'),
    endpoint: z.enum(ENDPOINTS).optional(),
    ...actions,
    agent: agentSchema.optional(),
    if: expressionSchema.optional(),
    for_each: expressionSchema.optional(),
    max_items: z.number().int().min(1).max(maxItems, `A step may have at most ${maxItems} items`).optional(),
    repeat: z
      .strictObject({
        until: expressionSchema,
        max: z.number().int().min(1).max(maxRounds, `A step may have at most ${maxRounds} rounds`),
      })
      .optional(),
    after: z.union([z.string(), z.array(z.string()).max(maxSteps)]).optional(),
    on_error: z.enum(['fail', 'skip']).optional(),
  })
  .refine(...hasOneOf(STEP_KINDS, 'step'))
  .refine(
    (step) => (step.for_each === undefined) === (step.max_items === undefined),
    'for_each and max_items go together',
  );
export type StepDefinition = z.infer<typeof stepSchema>;

const STEP_COUNT = `A workflow has 1 to ${maxSteps} steps`;

export const workflowDefinitionSchema = z
  .strictObject({
    description: z.string().max(1000).optional(),
    input_schema: z.looseObject({}).optional().describe("A JSON Schema for a run's input"),
    steps: pairsSchema(z.string(), stepSchema, maxSteps, STEP_COUNT).refine(
      (steps) => Object.keys(steps).length > 0,
      STEP_COUNT,
    ),
    output: valueSchema.optional().describe("By default, the last step's value"),
  })
  .meta({ id: 'WorkflowDefinition', example: { steps: { greeting: { value: "'Hello'" } } } });
export type WorkflowDefinition = z.infer<typeof workflowDefinitionSchema>;

export const workflowSchema = z
  .object({
    id: z.string(),
    object: z.literal('workflow'),
    version: z.number(),
    department: z.string().nullable(),
    definition: workflowDefinitionSchema,
    created_at: z.string(),
  })
  .meta({ id: 'Workflow' });
export type WorkflowView = z.infer<typeof workflowSchema>;
