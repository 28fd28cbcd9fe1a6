import type { components, operations } from './generated/api.js';

export type Schemas = components['schemas'];

/** Check its `type`, and its `data` is then known. */
export type SluiceEvent = Schemas['Event'];

/** The main fields of a chat's answer. */
export interface ChatAnswer {
  id: string;
  model: string;
  choices: { message: { role: string; content: string | null }; finish_reason: string | null }[];
  usage?: { prompt_tokens: number; completion_tokens: number; total_tokens: number };
}

/** Sluice passes the upstream's answer on unchanged, so `Result` is whatever the job's endpoint gives. */
export type Job<Result = ChatAnswer> = Omit<Schemas['Job'], 'result'> & { result: Result | null };

type Name = keyof operations;
type OrNothing<Part> = [NonNullable<Part>] extends [never] ? unknown : NonNullable<Part>;

type BodyOf<Operation> = Operation extends { requestBody: { content: infer Content } }
  ? Content extends { 'application/json': infer Body }
    ? Partial<Body> extends Body
      ? { body?: Body }
      : { body: Body }
    : { body: FormData }
  : unknown;

type AnswerOf<Answer> = Answer extends { content: { 'application/json': infer Body } } ? Body : Response;

/** An operation's path and query parameters, and its `body`. */
export type Input<Id extends Name> = OrNothing<operations[Id]['parameters']['path']> &
  OrNothing<operations[Id]['parameters']['query']> &
  BodyOf<operations[Id]>;

/** An operation's JSON. For a file it is the `Response`. */
export type Output<Id extends Name> = AnswerOf<
  operations[Id]['responses'][Exclude<keyof operations[Id]['responses'], 'default'>]
>;
