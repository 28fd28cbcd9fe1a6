import { openApiDocument } from '@sluice/gateway';
import { readArguments } from '../arguments.js';

export async function openapi(args: string[]): Promise<number> {
  readArguments(args, {});
  console.log(JSON.stringify(await openApiDocument(), null, 2));
  return 0;
}
