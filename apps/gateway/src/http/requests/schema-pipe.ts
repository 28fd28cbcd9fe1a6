import { Body, type PipeTransform } from '@nestjs/common';
import { validate } from '@sluice/contracts';
import type { z } from 'zod';

const checkedLater = new Set<unknown>();

/** A request for a model. It may name a template instead, so it is checked only once that has been filled in. */
export function PromptBody(schema: z.ZodType): ParameterDecorator {
  checkedLater.add(schema);
  return Body({ schema });
}

/** Checks a parameter against the schema in its decorator, which is also what the OpenAPI document shows. */
export const schemaPipe: PipeTransform = {
  transform(value: unknown, { schema, data, type }): unknown {
    if (!schema || checkedLater.has(schema)) return value;
    return validate(schema as z.ZodType, value, type === 'body' ? undefined : data);
  },
};
