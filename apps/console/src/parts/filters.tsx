import { NativeSelect, TextInput, type TextInputProps } from '@mantine/core';
import { useDebouncedCallback, useWindowEvent } from '@mantine/hooks';
import { type ReactNode, useState } from 'react';
import { useAddress } from '../address';
import { addDays, dateTime, words } from '../format';
import { DEPARTMENTS, KEYS, type Source, TAGS, used, USERS } from '../inputs/choices';
import { DAY, type Reading, TEXT } from '../inputs/parsing';
import { Picker } from '../inputs/picker';
import { useSession } from '../session';
import { showFailure } from './actions';

const FILTER = { size: 'xs' } as const;

/** It shows the address, except while it is being typed in. `usual` is what applies when the address says nothing. */
export function TextFilter({
  name,
  label = words(name),
  reading = TEXT,
  usual = '',
  ...props
}: TextInputProps & { name: string; reading?: Reading; usual?: string }): ReactNode {
  const { filters, filter } = useAddress();
  const [draft, setDraft] = useState<string>();
  const valueOf = (text: string): string | undefined => (text.trim() === '' ? '' : reading.parse(text));
  const apply = (text: string): void => {
    const value = valueOf(text);
    if (value !== undefined && value !== (filters[name] ?? '')) filter({ [name]: value });
  };
  const applySoon = useDebouncedCallback(apply, 300);
  const drop = (): void => {
    applySoon.cancel();
    setDraft(undefined);
  };
  const finish = (): void => {
    if (draft !== undefined) apply(draft);
    drop();
  };
  useWindowEvent('popstate', drop);
  const [wasRefused, setRefused] = useState(false);
  const isWrong = draft !== undefined && valueOf(draft) === undefined;
  return (
    <TextInput
      {...FILTER}
      {...props}
      label={label}
      autoComplete="off"
      value={draft ?? filters[name] ?? usual}
      error={isWrong && wasRefused && reading.advice}
      onChange={({ currentTarget }) => {
        setDraft(currentTarget.value);
        setRefused(false);
        applySoon(currentTarget.value);
      }}
      onKeyDown={({ key }) => key === 'Enter' && (isWrong ? setRefused(true) : finish())}
      onBlur={() => {
        if (isWrong) showFailure('The filter', new Error(reading.advice));
        finish();
      }}
    />
  );
}

export function SelectFilter({
  name,
  label = words(name),
  options,
  unset,
  labels = {},
}: {
  name: string;
  label?: string;
  options: string[];
  unset: string;
  labels?: Record<string, string>;
}): ReactNode {
  const { filters, filter } = useAddress();
  const data = [
    { value: '', label: unset },
    ...options.map((value) => ({ value, label: labels[value] ?? words(value) })),
  ];
  return (
    <NativeSelect
      {...FILTER}
      label={label}
      data={data}
      value={filters[name] ?? ''}
      onChange={(event) => filter({ [name]: event.currentTarget.value })}
    />
  );
}

function presetsOn(today: string): Record<string, [from: string, to: string]> {
  const firstOfMonth = `${today.slice(0, 7)}-01`;
  const endOfLastMonth = addDays(firstOfMonth, -1);
  return {
    Today: [today, today],
    Yesterday: [addDays(today, -1), addDays(today, -1)],
    'Last 7 days': [addDays(today, -6), today],
    'Last 30 days': [addDays(today, -29), today],
    'This month': [firstOfMonth, today],
    'Last month': [`${endOfLastMonth.slice(0, 7)}-01`, endOfLastMonth],
  };
}

/** `from` and `to` are days, or for one hour times. With `isOptional` there may be neither. */
export function DayFilters({ from, to, isOptional }: { from?: string; to?: string; isOptional?: boolean }): ReactNode {
  const { step } = useAddress();
  const presets = presetsOn(useSession().today);
  const isHour = (from ?? '').length > 10;
  const other = isHour ? `The hour from ${dateTime(from ?? '')}` : 'Other days';
  const chosen =
    Object.entries(presets).find(([, days]) => days[0] === from && days[1] === to)?.[0] ??
    ((from ?? to) ? other : 'Any time');
  const options = [...(isOptional ? ['Any time'] : []), ...Object.keys(presets), ...(chosen === other ? [other] : [])];
  return (
    <>
      <NativeSelect
        {...FILTER}
        label="When"
        data={options}
        value={chosen}
        onChange={({ currentTarget: { value } }) => step({ from: presets[value]?.[0], to: presets[value]?.[1] })}
      />
      {!isHour &&
        Object.entries({ from, to }).map(([name, usual]) => (
          <TextFilter key={name} name={name} reading={DAY} usual={usual} placeholder="YYYY-MM-DD" />
        ))}
    </>
  );
}

/** Only what exists can be chosen, so a slip of the finger cannot pass for "nothing was spent". */
export function PickFilter({
  source,
  name,
  label = words(name),
  takesAnyText,
}: {
  source: Source;
  name: string;
  label?: string;
  takesAnyText?: boolean;
}): ReactNode {
  const { filters, filter } = useAddress();
  return (
    <Picker
      {...FILTER}
      {...{ source, label, takesAnyText }}
      placeholder="All"
      onLeaving="drop"
      value={filters[name] ?? ''}
      onChange={(value) => filter({ [name]: value, ...(name === 'tag' && { tag_value: undefined }) })}
    />
  );
}

/** The filters that spending and jobs have in common. */
export function SpendFilters(): ReactNode {
  const { tag } = useAddress().filters;
  const { may, today } = useSession();
  const seesOthers = may('finance', 'manager');
  return (
    <>
      {seesOthers && <PickFilter name="department" source={DEPARTMENTS} />}
      {seesOthers && <PickFilter name="user" source={USERS} label="Person" />}
      <PickFilter name="key" source={KEYS} />
      <PickFilter name="model" source={used('model', today)} />
      <PickFilter name="route" source={used('route', today)} />
      <PickFilter name="tag" source={TAGS} />
      {tag && <PickFilter name="tag_value" source={used('tag_value', today, tag)} takesAnyText />}
    </>
  );
}

export function FilterBar({ children }: { children: ReactNode }): ReactNode {
  return <div className="filters">{children}</div>;
}

export function ArchivedFilter(): ReactNode {
  return <SelectFilter name="archived" label="Show" unset="Current" options={['true']} labels={{ true: 'Archived' }} />;
}
