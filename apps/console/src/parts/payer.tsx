import { NativeSelect } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { answerOf, api, client, queries, type Schemas } from '../api';
import { keyName } from '../format';
import { useSession } from '../session';
import { Picker } from './picker';

type Key = Schemas['Key'];

export interface Payer {
  /** A choice of keys, where there is one to make. */
  field: ReactNode;
  keyId: string | undefined;
  /** Set only once the person has chosen. */
  chosen: string | null;
  /** Someone who has no key is given one. */
  ensureKey: () => Promise<string>;
}

export function isUsable({ revoked_at: revokedAt, expires_at: expiresAt }: Key): boolean {
  return !revokedAt && !(expiresAt && Date.parse(expiresAt) < Date.now());
}

/**
 * Work from the console is charged to a key, and shows in that key's user's jobs. So it is always the person's own. Only
 * someone who is no user, as with the admin key, must choose another's.
 */
export function usePayer(): Payer {
  const { user } = useSession();
  const [chosen, setChosen] = useState<string | null>(null);
  const params = { query: { user: user ?? '', limit: 1000 } };
  const own =
    api.useQuery('get', '/admin/v1/keys', { params }, { enabled: user !== null }).data?.data.filter(isUsable) ?? [];
  const keyId = chosen ?? own[0]?.id;
  const ensureKey = async (): Promise<string> => {
    if (keyId !== undefined) return keyId;
    if (user === null) throw new Error('First choose the key to charge.');
    const known = (await answerOf(client.GET('/admin/v1/keys', { params }))).data.find(isUsable);
    const { id } = known ?? (await answerOf(client.POST('/admin/v1/keys', { body: { user, name: 'Console' } })));
    void queries.invalidateQueries({ queryKey: ['get', '/admin/v1/keys'] });
    return id;
  };
  const data = own.map((key) => ({ value: key.id, label: keyName(key) }));
  const field =
    user === null ? (
      <Picker
        kind="key"
        label="Charge to"
        description="You have no key of your own. The work will show among this key's user's jobs."
        placeholder="Choose a key"
        value={chosen}
        onChange={setChosen}
      />
    ) : (
      own.length > 1 && (
        <NativeSelect
          label="Charge to"
          data={data}
          value={keyId}
          onChange={(event) => setChosen(event.currentTarget.value)}
        />
      )
    );
  return { field, keyId, chosen, ensureKey };
}

export function useReaders(): string {
  const others = useSession().managers_read_content
    ? "Admins and your department's managers"
    : 'Admins, but no managers,';
  return `${others} can read your prompts and answers, and each look is logged. Finance sees only costs.`;
}
