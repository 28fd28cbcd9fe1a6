import { Injectable } from '@nestjs/common';
import { requestIn } from '@sluice/batches';
import {
  ApiError,
  asArray,
  asObject,
  badRequest,
  type Caller,
  fault,
  type InferenceRequest,
  isTemplateCall,
  type JsonObject,
  type KeyReach,
  quote,
  type Tags,
  withMembers,
} from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { ADAPTERS, filesNamedIn } from '@sluice/endpoints';
import { digestOf, JobContents, Preparation, type Prepared, type StepJob } from '@sluice/jobs';
import { Prompts, type SentRequest } from '@sluice/prompts';
import { wantsJson } from '@sluice/prompts/validation';
import { Planner } from '@sluice/routing';
import { yieldIfDue } from '@sluice/runtime';
import { hash } from 'node:crypto';
import { UpstreamKeys } from '@sluice/upstream';
import { armsOf, type Design, type Row } from '../design.js';
import { questionFor } from '../scoring/judge.js';

/** Fallbacks would answer in a candidate's place. */
const ALONE = {
  models: undefined,
  fallbacks: undefined,
  stream: undefined,
  stream_options: undefined,
  background: undefined,
};

const GONE = fault(410, 'content_erased', 'Its prompt or its answer has been erased.');
const HAS_FILES = fault(400, 'has_files', "It names uploaded files, which stay their owner's.");

const NO_TEXT = fault(400, 'no_text', 'Its answer is no text.');
const OTHER_ACCOUNT = fault(400, 'other_account', 'Its department has another account at the upstream.');

const READ_SOURCE = statement<Caller & { asked: string; model: string; isChecked: boolean }>(
  'read_tried_call',
  `SELECT e.department, e.user_slug AS "user", e.key_id AS "keyId", asked, coalesce(e.model, asked) AS model, j.validate_output IS TRUE AS "isChecked"
   FROM ended_jobs e JOIN jobs j USING (id) WHERE id = $id AND erased = 0`,
);

export interface Asker {
  design: Design;
  caller: Caller;
  reach: KeyReach;
  tags: Tags;
}

export interface Request extends Pick<Prepared, 'routing' | 'plan'> {
  job: Omit<StepJob, 'number'>;
}

/** The requests of one row. Each throws an error for the caller if it cannot be made. */
export interface RowAsking {
  /** The arms that need a call. A stored call is its own baseline. */
  arms: number[];
  of(arm: number): Promise<Request>;
  ofJudge(first: string, second: string): Promise<Request>;
}

/** What a row's arms are made from. */
interface Basis {
  bodyOf(file: number): string;
  baseline: string;
  /** The name whose redaction applies, if it is a route's. */
  route: string;
  isChecked: boolean;
  /** Throws unless whoever made the stored call may use this model for it. */
  permit(sent: SentRequest, model: string): Promise<void>;
}

/** Makes the requests of a trial's rows, by the same way as any other job's. */
@Injectable()
export class RowRequests {
  constructor(
    private readonly database: Database,
    private readonly contents: JobContents,
    private readonly prompts: Prompts,
    private readonly planner: Planner,
    private readonly preparation: Preparation,
    private readonly keys: UpstreamKeys,
  ) {}

  async for(row: Row, asker: Asker): Promise<RowAsking> {
    const { design } = asker;
    const basis = row.sourceId === null ? fileBasis(row, design) : await this.storedBasis(row, row.sourceId);
    const sentOf = (arm: number): SentRequest => {
      const { model, provider, template, file = 0 } = design.candidates[arm] ?? design.candidates[0] ?? {};
      const text = basis.bodyOf(file);
      const given = asObject(JSON.parse(text));
      if (template && !isTemplateCall(given))
        throw badRequest('invalid_request', 'A candidate names a template, but this request uses none.', 'template');
      const changes = { ...ALONE, model: arm % design.candidates.length === 0 ? basis.baseline : model };
      const bodyText = withMembers(text, {
        ...changes,
        ...(template && { template }),
        ...(provider && onlyAt(provider, given)),
      });
      return requestIn({ body: JSON.parse(bodyText) }, `{"body":${bodyText}}`, row.endpoint);
    };
    const prepare = async (sent: SentRequest, isChecked: boolean, salt: string): Promise<Request> => {
      await yieldIfDue();
      await basis.permit(sent, String(asObject(sent.body).model));
      const validateOutput = isChecked || undefined;
      const { job, routing, plan } = await this.preparation.prepare(
        sent,
        { ...asker, lane: design.lane, validateOutput },
        {},
      );
      const accountOf = (department: string): string => this.keys.accountOf(plan.upstream, department);
      if (accountOf(row.sourceDepartment ?? asker.caller.department) !== accountOf(asker.caller.department))
        throw new ApiError(OTHER_ACCOUNT);
      const digest = digestOf(job, asker.caller, null);
      // Only another trial of the same call may take an answer to it, and the baseline's second answer is not its first.
      const own = `${row.sourceId ?? ''}${salt}`;
      const salted = digest && own ? hash('sha256', own + digest, 'base64url').slice(0, 22) : digest;
      return { routing, plan, job: { ...job, validateOutput, digest: salted, cacheControl: 'no-store' } };
    };
    return {
      arms: Array.from({ length: armsOf(design) }, (_, arm) => arm).slice(row.sourceId === null ? 0 : 1),
      of: async (arm) => prepare(sentOf(arm), basis.isChecked, arm === design.candidates.length ? 'again' : ''),
      ofJudge: async (first, second) => {
        // As the baseline's route has redacted it and bound it to providers, but not to a candidate's own.
        const sent = sentOf(0);
        const { routing } = await this.preparation.prepare(sent, { ...asker, lane: 'direct' }, {});
        const own = design.candidates[0]?.provider && { provider: asObject(JSON.parse(basis.bodyOf(0))).provider };
        const request = { ...routing.request, ...own } as InferenceRequest;
        const question = questionFor(
          { endpoint: row.endpoint, request },
          design.judge ?? basis.baseline,
          first,
          second,
        );
        // A stored or an expected answer has not been through the route.
        const ofRoute = {
          endpoint: question.endpoint,
          request: { model: basis.route },
          requestText: question.bodyText,
        };
        const { requestText: bodyText } = await this.prompts.redacted(ofRoute);
        return prepare({ ...question, bodyText, body: JSON.parse(bodyText) }, true, '');
      },
    };
  }

  /** The call as its route would send it today: redacted, and with the route's defaults, caps and provider rules. */
  private async storedBasis({ endpoint }: Row, id: string): Promise<Basis> {
    const [source] = await this.database.query(READ_SOURCE, { id });
    const stored = source && (await this.contents.read({ ...source, id }, 'request'));
    if (!source || !stored) throw new ApiError(GONE);
    if (!ADAPTERS[endpoint].writing) throw new ApiError(NO_TEXT);
    if (filesNamedIn(endpoint, stored).length > 0) throw new ApiError(HAS_FILES);
    const request = { ...(JSON.parse(stored) as InferenceRequest), model: source.asked };
    const prompt = await this.prompts.redacted({ endpoint, request, requestText: stored });
    const { routing, plan } = await this.planner.preview({ ...prompt, caller: source });
    const { route, requestText } = routing;
    const cap = Object.fromEntries(
      (route?.defaults?.max_tokens ?? route?.caps?.max_tokens)
        ? (plan.addedCap?.fields ?? []).map((field) => [field, plan.addedCap?.tokens])
        : [],
    );
    const price = route?.max_price && { provider: { max_price: route.max_price, ...routing.request.provider } };
    const body = withMembers(requestText, { ...cap, ...price, ...(endpoint === '/v1/responses' && { store: false }) });
    return {
      bodyOf: () => body,
      baseline: source.model,
      route: source.asked,
      isChecked: source.isChecked || (route?.validate_output === true && wantsJson(routing)),
      permit: async (sent, model) => {
        // The model that answered has had the prompt already, even if it is allowed only through the route.
        if (model === source.model) return;
        const given = { endpoint: sent.endpoint, request: sent.body as InferenceRequest, requestText: sent.bodyText };
        await this.planner.preview({ ...given, caller: source });
      },
    };
  }
}

function fileBasis({ bodies }: Row, { candidates }: Design): Basis {
  if (bodies === null) throw new ApiError(GONE);
  const texts = bodies.split('\n');
  return {
    bodyOf: (file) => texts[file] ?? '',
    baseline: candidates[0]?.model ?? '',
    route: candidates[0]?.model ?? '',
    isChecked: false,
    permit: () => Promise.resolve(),
  };
}

/** A request that is bound to some providers cannot be tried at another. */
function onlyAt(provider: string, request: JsonObject): JsonObject {
  const rules = asObject(request.provider);
  const names = (list: unknown): boolean =>
    asArray(list).some((name) => name === provider || name === provider.split('/')[0]);
  if (names(rules.ignore) || (asArray(rules.only).length > 0 && !names(rules.only)))
    throw badRequest('provider_not_allowed', `The request's provider rules leave out ${quote(provider)}.`, 'provider');
  return { provider: { ...rules, order: undefined, only: [provider], allow_fallbacks: false } };
}
