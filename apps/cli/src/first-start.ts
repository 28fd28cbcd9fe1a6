import type { INestApplicationContext } from '@nestjs/common';
import type { Settings } from '@sluice/config';
import { AdminKeys, ApiKeys, Directory } from '@sluice/identity';

const FIRST_DEPARTMENT = 'default';
const FIRST_USER = 'first-user';

interface FirstKeys {
  adminKey?: string;
  apiKey?: string;
}

/** Makes what a new installation lacks, and returns only the keys that it made. */
export async function createFirstKeys(app: INestApplicationContext): Promise<FirstKeys> {
  const keys = app.get(ApiKeys);
  const directory = app.get(Directory);
  let apiKey: string | undefined;
  if (!(await keys.hasAny())) {
    await directory.putDepartment(FIRST_DEPARTMENT, {});
    await directory.putUser(FIRST_USER, { department: FIRST_DEPARTMENT }, 'admin');
    apiKey = (await keys.create({ user: FIRST_USER }, 'admin')).key;
  }
  return { apiKey, adminKey: await app.get(AdminKeys).generateIfMissing() };
}

export function welcome(
  url: string,
  { upstream, otherUpstreams, databaseUrl, dataDir }: Settings,
  { adminKey, apiKey }: FirstKeys,
): string {
  const [ownModel] = [...otherUpstreams].flatMap(([name, { models }]) =>
    Object.keys(models).map((id) => `${name}/${id}`),
  );
  const request = {
    model: upstream.absent ? ownModel : 'openai/gpt-4o-mini',
    messages: [{ role: 'user', content: 'Hello' }],
  };
  const paragraphs = [
    [
      `Sluice is listening on ${url}`,
      `  Console:       ${url}/console`,
      `  API reference: ${url}/docs`,
      databaseUrl === undefined && `  Data folder:   ${dataDir}`,
    ],
    [
      upstream.simulated &&
        'OPENROUTER_API_KEY is not set, so answers come from the built-in simulator and cost no real money.',
      upstream.absent && 'OPENROUTER_API_KEY is not set, so only the upstreams in the configuration file are used.',
    ],
    [
      (adminKey ?? apiKey) && 'Save these keys now. They are stored only as hashes, and will not be shown again.',
      adminKey && `  Admin key: ${adminKey}`,
      apiKey && `  API key:   ${apiKey} (user "${FIRST_USER}" in department "${FIRST_DEPARTMENT}", with no budget yet)`,
    ],
    [
      apiKey && 'Try it:',
      apiKey &&
        `  curl ${url}/v1/chat/completions -H 'Authorization: Bearer ${apiKey}' -H 'Content-Type: application/json' -d '${JSON.stringify(request)}'`,
    ],
  ];
  return paragraphs
    .map((lines) => lines.filter(Boolean).join('\n'))
    .filter(Boolean)
    .join('\n\n');
}
