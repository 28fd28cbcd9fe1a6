import { openApiDocument } from '@sluice/gateway';

export async function openapi(): Promise<number> {
  console.log(JSON.stringify(await openApiDocument(), null, 2));
  return 0;
}
