import { Box, Code, Group, Paper, Skeleton, Stack, Text, Title } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { isOutage, messageOf } from '../api';
import { usd } from '../format';
import { OutageBanner } from './outage-banner';
import { useSession } from '../session';

interface Titled {
  title: string;
  hint?: string;
  actions?: ReactNode;
  children: ReactNode;
}

function Heading({ title, hint, actions, order }: Omit<Titled, 'children'> & { order: 1 | 2 }): ReactNode {
  return (
    <Group justify="space-between" gap="xs">
      <div>
        <Title order={order} fz={order === 1 ? 24 : 16} tabIndex={-1}>
          {title}
        </Title>
        {hint && <Hint>{hint}</Hint>}
      </div>
      {actions && <Group gap="xs">{actions}</Group>}
    </Group>
  );
}

export function Page({ children, ...heading }: Titled): ReactNode {
  useDocumentTitle(`${heading.title} · Sluice`);
  return (
    <Stack maw={1400} mx="auto">
      <Heading order={1} {...heading} />
      <OutageBanner />
      {children}
      <Hint>Days and times are in the zone {useSession().time_zone}.</Hint>
    </Stack>
  );
}

export function Panel({ children, title, label, ...heading }: Partial<Titled> & { label?: string }): ReactNode {
  return (
    <Paper withBorder p={{ base: 'sm', sm: 'md' }} className="surface" role={label && 'group'} aria-label={label}>
      <Stack gap="sm">
        {title && <Heading order={2} title={title} {...heading} />}
        {children}
      </Stack>
    </Paper>
  );
}

export function Hint({ children }: { children: ReactNode }): ReactNode {
  return (
    <Text span display="block" size="xs" c="dimmed" className="prose">
      {children}
    </Text>
  );
}

export function Empty({ children }: { children: ReactNode }): ReactNode {
  return (
    <Text c="dimmed" size="sm" ta="center" py="lg">
      {children}
    </Text>
  );
}

export function Problem({ children }: { children: ReactNode }): ReactNode {
  return (
    <Text role="alert" size="sm" c="var(--bad)" className="prose">
      {children}
    </Text>
  );
}

/** The last good figures stay on the screen when a refresh fails. The banner says that they may be stale. */
export function Loaded<Data>({
  query,
  children,
}: {
  query: UseQueryResult<Data, unknown>;
  children: (data: Data) => ReactNode;
}): ReactNode {
  return (
    <>
      {query.isError && !isOutage(query.error) && <Problem>{messageOf(query.error)}</Problem>}
      {query.data === undefined && isOutage(query.error) && <Empty>Not available</Empty>}
      {query.data === undefined ? !query.isError && <Skeleton h={64} data-loading /> : children(query.data)}
    </>
  );
}

/** Rounded for the eye, with the exact amount on hover. */
export function Money({ value }: { value: string }): ReactNode {
  return (
    <span className="figure" title={`$${value}`}>
      {usd(value)}
    </span>
  );
}

export function Facts({ facts }: { facts: Record<string, ReactNode> }): ReactNode {
  return (
    <Box component="dl" m={0} fz="sm" display="grid" style={{ gridTemplateColumns: 'auto 1fr', gap: '6px 16px' }}>
      {Object.entries(facts)
        .filter(([, value]) => Boolean(value))
        .flatMap(([name, value]) => [
          <Box component="dt" key={name} c="dimmed">
            {name}
          </Box>,
          <Box component="dd" key={`${name} value`} m={0} className="prose">
            {value}
          </Box>,
        ])}
    </Box>
  );
}

export function Json({ value }: { value: unknown }): ReactNode {
  return (
    <Code block className="prose">
      {JSON.stringify(value, null, 2)}
    </Code>
  );
}

export function Named({ id, name }: { id: string; name: string | null }): ReactNode {
  return (
    <span className="prose">
      {name ?? id}
      {name && <Hint>{id}</Hint>}
    </span>
  );
}
