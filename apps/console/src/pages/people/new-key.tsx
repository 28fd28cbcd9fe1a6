import { SegmentedControl } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { ApiFailure, ROOT } from '../../api';
import { Copyable } from '../../parts/actions';
import { useSession } from '../../session';
import { FormDialog } from '../../forms/changes';
import { CheckField } from '../../forms/fields';
import { PickField } from '../../forms/picker-fields';
import { USERS } from '../../inputs/choices';
import { keyBody, KeyFields, keyValues } from './key-fields';
import { faultAt } from '../../forms/form';

function snippetsFor(url: string, key: string): Record<string, string> {
  const messages = '[{"role": "user", "content": "Hello"}]';
  return {
    curl: `curl ${url}/v1/chat/completions \\\n  -H 'Authorization: Bearer ${key}' \\\n  -H 'Content-Type: application/json' \\\n  -d '{"model": "general", "messages": ${messages}}'`,
    Python: `from openai import OpenAI\n\nclient = OpenAI(base_url="${url}/v1", api_key="${key}")\nanswer = client.chat.completions.create(model="general", messages=${messages})\nprint(answer.choices[0].message.content)`,
    JavaScript: `import OpenAI from 'openai';\n\nconst client = new OpenAI({ baseURL: '${url}/v1', apiKey: '${key}' });\nconst answer = await client.chat.completions.create({ model: 'general', messages: ${messages} });\nconsole.log(answer.choices[0].message.content);`,
    Environment: `export OPENAI_BASE_URL=${url}/v1\nexport OPENAI_API_KEY=${key}\nexport SLUICE_URL=${url}\nexport SLUICE_API_KEY=${key}`,
  };
}

/** A key's secret, with all that it takes to make a first call. */
export function NewSecret({ secret }: { secret: string }): ReactNode {
  const url = useSession().public_url ?? location.origin + ROOT;
  const snippets = snippetsFor(url, secret);
  const [language, setLanguage] = useState('curl');
  return (
    <>
      <Copyable title="Copy the key now. It will not be shown again." value={secret} />
      <Copyable title="Base URL" value={`${url}/v1`} />
      <SegmentedControl
        size="xs"
        aria-label="Language"
        data={Object.keys(snippets)}
        value={language}
        onChange={setLanguage}
      />
      <Copyable title="Try it" value={snippets[language] ?? ''} />
    </>
  );
}

export function NewKey({ primary = true }: { primary?: boolean }): ReactNode {
  const { user: self, may } = useSession();
  return (
    <FormDialog
      label="New key"
      title="New key"
      submit="Create"
      primary={primary}
      wide
      initial={() => ({ ...keyValues(), user: self ?? '', manages: false })}
      send={(api, { user, manages, ...values }) =>
        api.POST('/admin/v1/keys', { body: { user, manages, ...keyBody(values) } }).catch((error: unknown) => {
          throw error instanceof ApiFailure && error.status === 403 ? faultAt('user', error.message) : error;
        })
      }
      done={(_, { user }) => `The key is made, for ${user}.`}
      shows={({ data }) => <NewSecret secret={data?.key ?? ''} />}
    >
      {may('manager') && <PickField name="user" label="For" source={USERS} required />}
      <KeyFields />
      <CheckField
        name="manages"
        label="It may manage"
        description="It also opens the admin API and the admin commands, in its user's role."
      />
    </FormDialog>
  );
}
