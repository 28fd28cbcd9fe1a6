import { ActionIcon, Group, Stack, Text } from '@mantine/core';
import { IconArrowUp } from '@tabler/icons-react';
import { type ReactNode, useRef } from 'react';
import type { Source } from '../inputs/choices';
import { Picker, type PickerHandle, type PickerProps, useLabel } from '../inputs/picker';
import { Remove } from '../parts/actions';
import { Tag } from '../parts/tag';
import { useField } from './field';

type Props = Omit<PickerProps, 'value' | 'onChange' | 'handle'> & { name: string };

export function PickField({ name, ...props }: Props): ReactNode {
  const handle = useRef<PickerHandle>(null);
  const field = useField<string | undefined>(
    name,
    async (read) => (await handle.current?.settle()) ?? (props.required && !read() ? 'Choose one.' : undefined),
  );
  return <Picker {...props} {...field.props} handle={handle} value={field.value ?? ''} onChange={field.set} />;
}

export function ChoiceLabel({ source, value }: { source: Source; value: string }): ReactNode {
  return useLabel(source, value);
}

interface ListProps extends Props {
  /** They are tried in this order. */
  isChain?: boolean;
  /** What parts several that are typed at once. */
  separator?: RegExp;
  /** More for each row. */
  beside?: (value: string) => ReactNode;
}

/** Several choices, listed under the picker that adds them. */
export function PickListField({ name, isChain, separator = /,/, beside, ...props }: ListProps): ReactNode {
  const handle = useRef<PickerHandle>(null);
  const field = useField<string[] | undefined>(
    name,
    async (read) =>
      (await handle.current?.settle()) ?? (props.required && !read()?.length ? 'Choose at least one.' : undefined),
  );
  const { value: values = [], set } = field;
  const add = (text: string): void => {
    const added = (props.takesAnyText ? text.split(separator) : [text]).map((one) => one.trim()).filter(Boolean);
    set([...new Set([...(field.read() ?? []), ...added])]);
  };
  return (
    <Stack gap={6}>
      {/* A row that appeared on leaving the field would move the button that is being pressed. */}
      <Picker {...props} {...field.props} handle={handle} onLeaving="keep" value="" onChange={add} />
      {values.map((value, index) => (
        <Group key={value} gap="xs" wrap="nowrap">
          {isChain && <Tag tone={index === 0 ? 'busy' : 'quiet'}>{index === 0 ? 'First' : 'Then'}</Tag>}
          <Text size="sm" className="prose" flex={1}>
            <ChoiceLabel source={props.source} value={value} />
          </Text>
          {beside?.(value)}
          {isChain && index > 0 && (
            <ActionIcon
              variant="default"
              aria-label={`Try ${value} earlier`}
              onClick={() => set(values.toSpliced(index, 1).toSpliced(index - 1, 0, value))}
            >
              <IconArrowUp size={14} />
            </ActionIcon>
          )}
          <Remove what={value} onClick={() => set(values.toSpliced(index, 1))} />
        </Group>
      ))}
    </Stack>
  );
}
