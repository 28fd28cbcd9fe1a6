import type { ReactNode } from 'react';
import { answerOf, api, client } from '../api';
import { keyName } from '../format';
import { faultAt } from '../forms/form';
import type { Writer } from '../forms/writing';
import { KEYS, type Source } from '../inputs/choices';
import { useSession } from '../session';

export interface Payer {
  /** For a picker, where there is a choice to make. */
  choice: { source: Source; label: string; placeholder: string; description?: ReactNode } | undefined;
  /** The key that pays unless another is chosen. */
  usualId: string | undefined;
  /** Someone who has no key is given one. */
  keyOf: (api: Writer, chosen: string) => Promise<string>;
}

/**
 * Work from the console is charged to a key, and shows in that key's user's jobs. So it is always the person's own. Only
 * someone who is no user, as with the admin key, must choose another's.
 */
export function usePayer(): Payer {
  const { user } = useSession();
  const params = { query: { user: user ?? '', limit: 1000 } };
  const works = ({ status }: { status: string }): boolean => status === 'active';
  const own =
    api.useQuery('get', '/admin/v1/keys', { params }, { enabled: user !== null }).data?.data.filter(works) ?? [];
  const keyOf = async (writer: Writer, chosen: string): Promise<string> => {
    if (chosen !== '') return chosen;
    if (user === null) throw faultAt('payer', 'Choose the key to charge.');
    const known = own[0] ?? (await answerOf(client.GET('/admin/v1/keys', { params }))).data.find(works);
    return (known ?? (await answerOf(writer.POST('/admin/v1/keys', { body: { user, name: 'Console' } })))).id;
  };
  const label = 'Charge to';
  if (user === null) {
    const description = "You have no key of your own. The work will show among this key's user's jobs.";
    return { choice: { source: KEYS, label, description, placeholder: 'Choose a key' }, usualId: undefined, keyOf };
  }
  const choices = own.map((key) => ({ value: key.id, label: keyName(key), name: key.name }));
  const source: Source = {
    key: ['own keys', ...own.map(({ id }) => id)],
    search: (text) =>
      Promise.resolve(
        choices.filter((one) => one.value === text || one.label.toLowerCase().includes(text.toLowerCase())),
      ),
  };
  return {
    choice: own.length > 1 ? { source, label, placeholder: choices[0]?.label ?? '' } : undefined,
    usualId: own[0]?.id,
    keyOf,
  };
}

export function useReaders(): string {
  const others = useSession().managers_read_content
    ? "Admins and your department's managers"
    : 'Admins, but no managers,';
  return `${others} can read your prompts and answers, and each look is logged. Finance sees only costs.`;
}
