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
  pendingLoginSchema,
  queueSchema,
  reconciliationSchema,
  routeSchema,
  sessionSchema,
  statementSchema,
  statusSchema,
  tagListSchema,
  templateSchema,
  usageSchema,
  userSchema,
  workflowSchema,
} from '@sluice/contracts';
import type { z } from 'zod';

/** The kinds of answer that hold no prompt, result, error of a call or file name. */
export const FREE_OF_CONTENT: ReadonlySet<z.ZodType> = new Set([
  ...[accountSchema, allowanceSchema, budgetDefaultSchema, budgetRequestSchema, budgetSchema],
  ...[hourlySchema, missedSavingsSchema, reconciliationSchema, statementSchema, tagListSchema, usageSchema],
  ...[departmentSchema, erasureSchema, keySchema, newKeySchema, pendingLoginSchema, sessionSchema, userSchema],
  ...[catalogueModelSchema, patternCheckSchema, routeSchema, templateSchema, workflowSchema],
  ...[deletionSchema, outageSchema, queueSchema, statusSchema],
]);
