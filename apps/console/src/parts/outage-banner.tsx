import { Button, Group, Paper, Text } from '@mantine/core';
import { notifyManager } from '@tanstack/react-query';
import { type ReactNode, useSyncExternalStore } from 'react';
import { isOutage, queries } from '../api';

const cache = queries.getQueryCache();

function subscribe(onChange: () => void): () => void {
  return cache.subscribe(notifyManager.batchCalls(onChange));
}

function outageMessage(): string | undefined {
  return cache
    .findAll({ type: 'active' })
    .map(({ state }) => state.error)
    .find(isOutage)?.message;
}

export function OutageBanner(): ReactNode {
  const message = useSyncExternalStore(subscribe, outageMessage);
  if (message === undefined) return null;
  return (
    <Paper role="alert" p="sm" bd="1px solid var(--bad)" className="surface">
      <Group justify="space-between" gap="xs">
        <Text size="sm" c="var(--bad)">
          {message} What you see may be out of date.
        </Text>
        <Button size="compact-sm" variant="default" onClick={() => void queries.invalidateQueries()}>
          Try again
        </Button>
      </Group>
    </Paper>
  );
}
