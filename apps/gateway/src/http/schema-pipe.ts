import type { PipeTransform } from '@nestjs/common';
import { validate } from '@sluice/contracts';
import type { z } from 'zod';

/** Checks a parameter against the schema in its decorator, which is also what the OpenAPI document shows. */
export const schemaPipe: PipeTransform = {
  transform(value: unknown, { schema, data, type }): unknown {
    if (!schema) return value;
    return validate(schema as z.ZodType, value, type === 'body' ? undefined : data);
  },
};
