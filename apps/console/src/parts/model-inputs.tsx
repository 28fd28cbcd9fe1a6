import {
  ActionIcon,
  Group,
  type MultiSelectProps,
  Select,
  type SelectProps,
  Stack,
  TagsInput,
  Text,
} from '@mantine/core';
import { IconArrowUp, IconX } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { api, type Schemas, SELDOM } from '../api';
import { count, usd } from '../format';
import { Hint } from './layout';
import { Tag } from './tag';

type Model = Schemas['CatalogueModel'];

export function perMillion(price: string | null): string {
  return price === null ? '–' : usd(price);
}

function describe({
  prompt_usd_per_million: input,
  completion_usd_per_million: output,
  context_tokens: context,
}: Model): string {
  const price =
    input === null ? 'No one price' : `${perMillion(input)} in, ${perMillion(output)} out per million tokens`;
  return context === null ? price : `${price} · ${count(context)} context`;
}

interface Choices {
  data: string[];
  renderOption: (item: { option: { value: string } }) => ReactNode;
  limit: number;
  nothingFoundMessage: string;
}

/** The names that can be chosen, and how a list shows each. */
function useChoices({ withRoutes, keyId, output }: { withRoutes?: boolean; keyId?: string; output?: string }): Choices {
  const models =
    api.useQuery('get', '/admin/v1/models', { params: { query: { limit: 5000, key: keyId, output } } }, SELDOM).data
      ?.data ?? [];
  const routes =
    api.useQuery('get', '/admin/v1/routes', { params: { query: { limit: 1000 } } }, { ...SELDOM, enabled: withRoutes })
      .data?.data ?? [];
  const notes = new Map([
    ...(withRoutes ? routes : []).map(({ id, models: [first = ''] }) => [id, `A route, to ${first}`] as const),
    ...models.map((model) => [model.id, describe(model)] as const),
  ]);
  const renderOption = ({ option: { value } }: { option: { value: string } }): ReactNode => (
    <div>
      <span className="prose">{value}</span>
      <Hint>{notes.get(value)}</Hint>
    </div>
  );
  return { data: [...notes.keys()], renderOption, limit: 50, nothingFoundMessage: 'No model matches.' };
}

function withKnown(data: string[], own: (string | null | undefined)[]): string[] {
  return [...new Set([...data, ...own.flatMap((name) => name ?? [])])];
}

export function ModelSelect({
  withRoutes,
  keyId,
  output,
  ...props
}: SelectProps & { withRoutes?: boolean; keyId?: string; output?: string }): ReactNode {
  const { data, ...list } = useChoices({ withRoutes, keyId, output });
  return (
    <Select
      searchable
      selectFirstOptionOnChange
      allowDeselect={false}
      clearButtonProps={{ 'aria-label': 'Clear' }}
      onFocus={(event) => event.currentTarget.select()}
      {...list}
      data={withKnown(data, [props.value, props.defaultValue])}
      {...props}
    />
  );
}

/** Models in the order in which they are tried. */
export function ChainInput({
  label,
  value,
  onChange,
}: {
  label: string;
  value: string[];
  onChange: NonNullable<MultiSelectProps['onChange']>;
}): ReactNode {
  const moveUp = (index: number): void =>
    onChange(value.toSpliced(index - 1, 2, ...value.slice(index - 1, index + 1).reverse()));
  return (
    <Stack gap={6}>
      <ModelSelect
        key={value.length}
        label={label}
        placeholder={value.length === 0 ? 'Search for the first model' : 'Add a fallback'}
        value={null}
        onChange={(model) => model && !value.includes(model) && onChange([...value, model])}
      />
      {value.map((model, index) => (
        <Group key={model} gap="xs" wrap="nowrap">
          <Tag tone={index === 0 ? 'busy' : 'quiet'}>{index === 0 ? 'First' : 'Then'}</Tag>
          <Text size="sm" className="prose" flex={1}>
            {model}
          </Text>
          {index > 0 && (
            <ActionIcon variant="default" aria-label={`Try ${model} earlier`} onClick={() => moveUp(index)}>
              <IconArrowUp size={14} />
            </ActionIcon>
          )}
          <Remove what={model} onClick={() => onChange(value.toSpliced(index, 1))} />
        </Group>
      ))}
    </Stack>
  );
}

export function Remove({ what, onClick }: { what: string; onClick: () => void }): ReactNode {
  return (
    <ActionIcon variant="default" aria-label={`Remove ${what}`} onClick={onClick}>
      <IconX size={14} />
    </ActionIcon>
  );
}

export function AllowedModels({ models }: { models?: string[] | null }): ReactNode {
  const [entries, setEntries] = useState(models ?? []);
  const { data, renderOption, limit } = useChoices({ withRoutes: true });
  const query = { patterns: entries.join(',') };
  const warnings =
    api.useQuery('get', '/admin/v1/models/check', { params: { query } }, { enabled: entries.length > 0 }).data
      ?.warnings ?? [];
  return (
    <div>
      <TagsInput
        name="models"
        label="Allowed routes and models"
        description="Choose some, or type a pattern such as openai/*. Leave it empty for all."
        {...{ data, renderOption, limit }}
        splitChars={[',', ' ']}
        value={entries}
        onChange={setEntries}
      />
      <Text role="status" size="xs" mt={4} c="var(--warn)" className="prose">
        {warnings.join('\n')}
      </Text>
    </div>
  );
}
