import { CloseButton, Combobox, TextInput, type TextInputProps, useCombobox } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { useQuery, type UseQueryOptions } from '@tanstack/react-query';
import { type KeyboardEvent, type ReactNode, type Ref, useEffect, useImperativeHandle, useRef, useState } from 'react';
import { messageOf, queries } from '../api';
import { Hint } from '../parts/layout';
import { type Choice, isMeant, MAX_SHOWN, type Source } from './choices';

export interface PickerHandle {
  /** Takes what has been typed, if that means one choice. Otherwise says what is wrong with it. */
  settle: () => Promise<string | undefined>;
}

export interface PickerProps extends Omit<TextInputProps, 'value' | 'onChange'> {
  source: Source;
  /** Empty for none. */
  value: string;
  onChange: (value: string) => void;
  /** Text that matches nothing is taken as it is. */
  takesAnyText?: boolean;
  /** Leaving the field settles nothing, or also drops text that means nothing. */
  onLeaving?: 'keep' | 'settle' | 'drop';
  handle?: Ref<PickerHandle>;
}

function choicesQuery({ key, search }: Source, text: string): UseQueryOptions<Choice[]> {
  return {
    queryKey: ['choices', ...key, text],
    queryFn: async () => (await search(text)).toSorted((a, b) => Number(isMeant(b, text)) - Number(isMeant(a, text))),
    refetchInterval: false,
    staleTime: 2000,
  };
}

/** What a chosen value is called. */
export function useLabel(source: Source, value: string): string {
  const { data } = useQuery({ ...choicesQuery(source, value), enabled: value !== '' });
  return data?.find((choice) => choice.value === value)?.label ?? value;
}

/** Chooses one of any number of things, by typing. What it shows is either the choice, or text that its form refuses. */
export function Picker({
  source,
  value,
  onChange,
  takesAnyText,
  onLeaving = 'settle',
  handle,
  ...input
}: PickerProps): ReactNode {
  const combobox = useCombobox({ onDropdownClose: () => combobox.resetSelectedOption() });
  const [typed, showTyped] = useState<string>();
  const latest = useRef(typed);
  const [chosen, setChosen] = useState<Choice>();
  const label = useLabel(source, chosen?.value === value ? '' : value);
  const text = typed?.trim() ?? '';
  const [sought] = useDebouncedValue(text, 150);
  const query = useQuery({ ...choicesQuery(source, sought), enabled: combobox.dropdownOpened });
  // Choices for an earlier text are never offered, so Enter cannot take one.
  const found = sought === text ? query.data : undefined;
  const isOwn = takesAnyText && text !== '' && found && !found.some((choice) => isMeant(choice, text));
  const choices = [
    ...(found ?? []).slice(0, MAX_SHOWN),
    ...(isOwn ? [{ value: text, label: text, note: 'As typed' }] : []),
  ];

  const setTyped = (next: string | undefined): void => showTyped((latest.current = next));
  const choose = (choice: Choice | undefined): void => {
    setTyped(undefined);
    setChosen(choice);
    onChange(choice?.value ?? '');
    combobox.closeDropdown();
  };
  const settle = async (alsoTakes?: 'the first' | 'the only'): Promise<string | undefined> => {
    const asked = latest.current;
    if (asked === undefined) return undefined;
    const own = asked.trim();
    const matches = own === '' ? [] : await queries.query(choicesQuery(source, own)).catch(messageOf);
    if (latest.current !== asked) return latest.current === undefined ? undefined : 'Choose one from the list.';
    if (typeof matches === 'string') return matches;
    const meant = matches.filter((choice) => isMeant(choice, own));
    const asTyped = takesAnyText ? { value: own, label: own } : undefined;
    const takesFirst =
      meant.length === 1 || alsoTakes === 'the first' || (alsoTakes === 'the only' && matches.length === 1);
    const choice = matches.find((one) => one.value === own) ?? (takesFirst ? matches[0] : undefined) ?? asTyped;
    if (own !== '' && !choice)
      return matches.length === 0 ? `Nothing matches “${own}”.` : `Choose which “${own}” you mean from the list.`;
    choose(choice);
    return undefined;
  };
  useImperativeHandle(handle, () => ({ settle }));

  const { selectFirstOption } = combobox;
  const firstValue = text === '' ? undefined : choices[0]?.value;
  useEffect(() => {
    if (firstValue !== undefined) selectFirstOption();
  }, [firstValue, text, selectFirstOption]);

  // Enter does the same whether or not the choices have come yet.
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key !== 'Enter' || typed === undefined || event.nativeEvent.isComposing) return;
    event.preventDefault();
    if (!combobox.dropdownOpened || combobox.getSelectedOptionIndex() === -1) void settle('the first');
  };
  const onBlur = (): void => {
    combobox.closeDropdown();
    if (onLeaving !== 'keep')
      void settle(onLeaving === 'drop' ? 'the only' : undefined).then(
        (fault) => fault !== undefined && onLeaving === 'drop' && setTyped(undefined),
      );
  };
  const clear = value !== '' && !input.required && !input.readOnly && (
    <CloseButton size="sm" aria-label="Clear" tabIndex={-1} onClick={() => choose(undefined)} />
  );
  return (
    <Combobox
      store={combobox}
      width="max-content"
      position="bottom-start"
      keepMounted={false}
      readOnly={input.readOnly}
      onOptionSubmit={(picked) => choose(choices.find((choice) => choice.value === picked))}
    >
      <Combobox.Target withExpandedAttribute>
        <TextInput
          {...input}
          role="combobox"
          value={typed ?? (chosen?.value === value ? chosen.label : label)}
          rightSection={clear || <Combobox.Chevron />}
          rightSectionPointerEvents={clear ? 'all' : 'none'}
          onChange={(event) => {
            setTyped(event.currentTarget.value);
            combobox.resetSelectedOption();
            combobox.openDropdown();
          }}
          onClick={() => combobox.openDropdown()}
          onFocus={(event) => event.currentTarget.select()}
          onKeyDown={onKeyDown}
          onBlur={onBlur}
        />
      </Combobox.Target>
      <Combobox.Dropdown maw="90vw" miw={200}>
        <Combobox.Options mah={260} style={{ overflowY: 'auto' }} aria-label="Choices">
          {choices.map((choice) => (
            <Combobox.Option key={choice.value} value={choice.value}>
              <span className="prose">{choice.label}</span>
              {choice.note && <Hint>{choice.note}</Hint>}
            </Combobox.Option>
          ))}
        </Combobox.Options>
        {choices.length === 0 && (
          <Combobox.Empty>
            {query.error
              ? messageOf(query.error)
              : found
                ? takesAnyText
                  ? 'Type one, and press Enter.'
                  : 'Nothing matches.'
                : 'Searching…'}
          </Combobox.Empty>
        )}
        {found && found.length > MAX_SHOWN && <Combobox.Empty>Type to find the others.</Combobox.Empty>}
      </Combobox.Dropdown>
    </Combobox>
  );
}
