import {
  accountSchema,
  allowanceSchema,
  budgetDefaultSchema,
  budgetRequestSchema,
  budgetSchema,
  catalogueModelSchema,
  deletionSchema,
  departmentSchema,
  erasureSchema,
  hourlySchema,
  keySchema,
  missedSavingsSchema,
  newKeySchema,
  outageSchema,
  patternCheckSchema,
  queueSchema,
  reconciliationSchema,
  routeSchema,
  sessionSchema,
  statusSchema,
  tagListSchema,
  usageSchema,
  userSchema,
} from '@sluice/contracts';
import type { z } from 'zod';

/** The kinds of answer that hold no prompt, result, error of a call or file name. */
export const FREE_OF_CONTENT: ReadonlySet<z.ZodType> = new Set([
  ...[accountSchema, allowanceSchema, budgetDefaultSchema, budgetRequestSchema, budgetSchema],
  ...[hourlySchema, missedSavingsSchema, reconciliationSchema, tagListSchema, usageSchema],
  ...[departmentSchema, erasureSchema, keySchema, newKeySchema, sessionSchema, userSchema],
  ...[catalogueModelSchema, patternCheckSchema, routeSchema],
  ...[deletionSchema, outageSchema, queueSchema, statusSchema],
]);
