import { NativeSelect, TextInput, type TextInputProps } from '@mantine/core';
import { useDebouncedCallback } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { useSearchParams } from 'react-router';
import { addDays, dateTime, words } from '../format';
import { useSession } from '../session';
import { type Kind, Picker } from './picker';
const FILTER = { size: 'xs' } as const;

export type Filters = Record<string, string | undefined>;

/** Filters live in the address, so that a view can be bookmarked or sent to someone. */
export function useFilters(): [Filters, (name: string, value: string | undefined) => void, (changes: Filters) => void] {
  const [params, setParams] = useSearchParams();
  const change = (changes: Filters, replace: boolean): void => {
    const next = new URLSearchParams(location.search);
    for (const [name, value] of Object.entries(changes))
      if (value) next.set(name, value);
      else next.delete(name);
    setParams(next, { replace });
  };
  // The third is a step, from which the browser's Back returns.
  return [
    Object.fromEntries(params),
    (name, value) => change({ [name]: value }, true),
    (changes) => change(changes, false),
  ];
}

export function TextFilter({ name, label = words(name), ...props }: TextInputProps & { name: string }): ReactNode {
  const [filters, setFilter] = useFilters();
  const setSoon = useDebouncedCallback((value: string) => setFilter(name, value.trim()), 300);
  return (
    <TextInput
      {...FILTER}
      label={label}
      defaultValue={filters[name]}
      onChange={(event) => setSoon(event.currentTarget.value)}
      {...props}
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
  const [filters, setFilter] = useFilters();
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
      onChange={(event) => setFilter(name, event.currentTarget.value)}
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
  const [, setFilter, step] = useFilters();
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
        Object.entries({ from, to }).map(([name, value = '']) => (
          <TextInput
            key={name}
            {...FILTER}
            type="date"
            label={words(name)}
            value={value}
            onChange={(event) => setFilter(name, event.currentTarget.value)}
          />
        ))}
    </>
  );
}

/** Only what exists can be chosen, so a slip of the finger cannot pass for "nothing was spent". */
export function PickFilter({
  kind,
  name = kind,
  label = words(name),
}: {
  kind: Kind;
  name?: string;
  label?: string;
}): ReactNode {
  const [filters, setFilter, step] = useFilters();
  const choose = (value: string | null): void =>
    name === 'tag' ? step({ tag: value ?? undefined, tag_value: undefined }) : setFilter(name, value ?? undefined);
  return (
    <Picker
      {...FILTER}
      kind={kind}
      tag={filters.tag}
      label={label}
      placeholder="All"
      clearable
      value={filters[name] ?? null}
      onChange={choose}
    />
  );
}

/** The filters that spending and jobs have in common. */
export function SpendFilters(): ReactNode {
  const [{ tag }] = useFilters();
  const seesOthers = useSession().may('finance', 'manager');
  return (
    <>
      {seesOthers && <PickFilter kind="department" />}
      {seesOthers && <PickFilter kind="user" label="Person" />}
      <PickFilter kind="key" />
      <PickFilter kind="model" />
      <PickFilter kind="route" />
      <PickFilter kind="tag" />
      {tag && <PickFilter kind="tag_value" />}
    </>
  );
}

export function FilterBar({ children }: { children: ReactNode }): ReactNode {
  return <div className="filters">{children}</div>;
}

export function ArchivedFilter(): ReactNode {
  const [{ archived }, setFilter] = useFilters();
  const data = [
    { value: '', label: 'Current' },
    { value: 'true', label: 'Archived' },
  ];
  return (
    <NativeSelect
      {...FILTER}
      label="Show"
      data={data}
      value={archived ?? ''}
      onChange={(event) => setFilter('archived', event.currentTarget.value)}
    />
  );
}
