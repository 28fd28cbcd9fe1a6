/** Suffixes that steer the choice of a provider, or add a search. The model is the same. */
const VARIANT = ':(nitro|floor|exacto|online)$';
const VARIANT_PATTERN = new RegExp(VARIANT);

/** Where a call goes, as limits and paces see it. */
export interface CallTarget {
  upstream: string;
  model: string;
  /** From `modelAccessId`. */
  access: string;
}

export function baseModel(model: string): string {
  return model.replace(VARIANT_PATTERN, '');
}

/**
 * What paces and breakers are kept for: a base model, as one account reaches it. `department` is given if that has an
 * upstream key of its own, and `route` if that allows only some of the model's providers.
 */
export function modelAccessId(model: string, { department, route }: { department?: string; route?: string }): string {
  return `model/${baseModel(model)}${department ? `;account=${department}` : ''}${route ? `;route=${route}` : ''}`;
}

/** SQL for the attempts that are calls in flight. The many that may be away are never read. */
export const CALLS_IN_FLIGHT_SQL = '(SELECT * FROM open_attempts WHERE NOT is_detached) a';

/** SQL for the ids of the limits that such a call counts towards. */
export const CALL_SUBJECTS_SQL = `ARRAY['key/' || key_id, 'user/' || user_slug, 'department/' || department, 'upstream/' || upstream,
  'model/' || model, 'model/' || nullif(regexp_replace(model, '${VARIANT}', ''), model)]`;
