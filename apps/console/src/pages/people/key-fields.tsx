import type { ReactNode } from 'react';
import type { Schemas } from '../../api';
import { calendarDayOf, endOfDay, unlessEmpty } from '../../format';
import { DayField, LongTextField, TextField } from '../../forms/fields';
import { AllowedModelsField } from '../../forms/shared-fields';
import { useSession } from '../../session';

interface KeyValues {
  name: string;
  expires_at: string;
  allowed_models: string[];
  tags: string;
}

interface KeyBody {
  name: string | null;
  expires_at: string | null | undefined;
  allowed_models: string[] | null;
  tags: Record<string, string> | null;
}

export function keyValues(key?: Schemas['Key']): KeyValues {
  return {
    name: key?.name ?? '',
    expires_at: key?.expires_at ? calendarDayOf(key.expires_at) : '',
    allowed_models: key?.allowed_models ?? [],
    tags: Object.entries(key?.tags ?? {})
      .map((pair) => pair.join('='))
      .join('\n'),
  };
}

function tagsIn(text: string): [name: string, value: string][] {
  return text
    .split('\n')
    .filter((line) => line.trim())
    .map((line) => {
      const [name = '', ...value] = line.split('=');
      return [name.trim(), value.join('=').trim()];
    });
}

/** A day that was left as it was is not sent, so the key keeps its exact time. */
export function keyBody(
  { name, expires_at: lastDay, allowed_models: models, tags }: KeyValues,
  key?: Schemas['Key'],
): KeyBody {
  return {
    name: name || null,
    expires_at: lastDay === keyValues(key).expires_at ? undefined : lastDay === '' ? null : endOfDay(lastDay),
    allowed_models: unlessEmpty(models) ?? null,
    tags: tags === '' ? null : Object.fromEntries(tagsIn(tags)),
  };
}

export function KeyFields({ apiKey }: { apiKey?: Schemas['Key'] }): ReactNode {
  const { today, time_zone: zone } = useSession();
  const checkTags = (text: string): string | undefined =>
    tagsIn(text).every(([name, value]) => name && value) ? undefined : 'Write each as name=value.';
  return (
    <>
      <TextField name="name" label="Name" />
      <DayField
        name="expires_at"
        label="Expires at the end of"
        description={`In the zone ${zone}. Leave it empty for no end of its own.`}
        earliest={apiKey?.status === 'expired' ? undefined : today}
      />
      <AllowedModelsField />
      <LongTextField
        name="tags"
        label="Fixed tags"
        description="One on each line, such as project=search. Callers cannot change them."
        check={checkTags}
      />
    </>
  );
}
