import { Select, type SelectProps } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { answerOf, client, KEEP_LAST, SELDOM } from '../api';
import { addDays, keyName } from '../format';
import { useSession } from '../session';

export type Kind = 'department' | 'user' | 'key' | 'model' | 'route' | 'tag' | 'tag_value';

interface Option {
  value: string;
  label: string;
}

const MAX_OPTIONS = 1000;
const USED_WITHIN_DAYS = 90;

/** People and keys come from the directory. Models, routes and tags are those that calls have used. */
async function optionsOf(
  kind: Kind,
  search: string | undefined,
  today: string,
  tag: string | undefined,
): Promise<Option[]> {
  const params = { query: { search, limit: MAX_OPTIONS } };
  if (kind === 'key') {
    const { data } = await answerOf(client.GET('/admin/v1/keys', { params }));
    return data.map((key) => ({ value: key.id, label: `${keyName(key)} · ${key.user}` }));
  }
  if (kind === 'department' || kind === 'user') {
    const { data } = await (kind === 'user'
      ? answerOf(client.GET('/admin/v1/users', { params }))
      : answerOf(client.GET('/admin/v1/departments', { params })));
    return data.map(({ id, name }) => ({
      value: id,
      label: name && kind === 'user' ? `${name} · ${id}` : (name ?? id),
    }));
  }
  if (kind === 'tag')
    return (await answerOf(client.GET('/admin/v1/usage/tags'))).data.map((value) => ({ value, label: value }));
  const query = {
    from: addDays(today, -USED_WITHIN_DAYS),
    to: today,
    group_by: kind,
    tag: kind === 'tag_value' ? tag : undefined,
  };
  const { data } = await answerOf(client.GET('/admin/v1/usage', { params: { query } }));
  return data.flatMap(({ group: { [kind]: value } }) => (value ? { value, label: value } : []));
}

export function useOptions(kind: Kind, { search, tag }: { search?: string; tag?: string } = {}): Option[] | undefined {
  const { today } = useSession();
  const queryKey = ['options', kind, search, kind === 'tag_value' && tag];
  return useQuery({
    queryKey,
    queryFn: () => optionsOf(kind, search, today, tag),
    ...SELDOM,
    ...KEEP_LAST,
  }).data;
}

/** Chooses one that exists. A long list is searched at the gateway. */
export function Picker({ kind, tag, ...props }: SelectProps & { kind: Kind; tag?: string }): ReactNode {
  const [typed, setTyped] = useState('');
  const [search] = useDebouncedValue(typed.split(' · ').at(-1)?.trim(), 200);
  const first = useOptions(kind, { tag });
  const found = useOptions(kind, { tag, search: first?.length === MAX_OPTIONS && search ? search : undefined });
  const options = new Map([...(first ?? []), ...(found ?? [])].map((option) => [option.value, option]));
  const { value } = props;
  const isUnknown = value && first && first.length < MAX_OPTIONS && !options.has(value);
  if (value && !options.has(value)) options.set(value, { value, label: value });
  return (
    <Select
      searchable
      selectFirstOptionOnChange
      limit={50}
      nothingFoundMessage="Nothing matches."
      clearButtonProps={{ 'aria-label': 'Clear' }}
      comboboxProps={{ width: 'max-content', position: 'bottom-start' }}
      styles={{ dropdown: { maxWidth: '90vw', minWidth: 160 } }}
      data={[...options.values()]}
      onSearchChange={setTyped}
      description={isUnknown ? 'Not among the usual choices. Check it.' : props.description}
      inputWrapperOrder={isUnknown ? ['label', 'input', 'description'] : undefined}
      {...props}
    />
  );
}
