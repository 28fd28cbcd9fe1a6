import { badRequest, UsageError } from '@sluice/contracts';
import { OverLimitError } from '@sluice/runtime';

/** Makes the refusals of whatever reads a spreadsheet into answers. */
export function refuseSheet(error: unknown): never {
  if (error instanceof OverLimitError)
    throw badRequest('invalid_sheet', `Reading the spreadsheet ${error.message}. Split it, or save the sheet as CSV.`);
  throw error instanceof UsageError ? badRequest('invalid_sheet', error.message) : error;
}
