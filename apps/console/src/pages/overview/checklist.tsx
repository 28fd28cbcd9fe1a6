import { Anchor, Box, Button, Group, Stack, Text } from '@mantine/core';
import { useLocalStorage } from '@mantine/hooks';
import { IconCircleCheck, IconCircleDashed } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { Link } from 'react-router';
import { api } from '../../api';
import { SMALL } from '../../parts/actions';
import { Hint, Panel } from '../../parts/layout';
import { LimitEditor } from '../money/budget-editing';
import { Invite } from '../people/invite';
import { NewKey } from '../people/new-key';

function Step({
  isDone,
  title,
  hint,
  children,
}: {
  isDone: boolean;
  title: string;
  hint: string;
  children: ReactNode;
}): ReactNode {
  const Mark = isDone ? IconCircleCheck : IconCircleDashed;
  return (
    <Group component="li" gap="sm" wrap="nowrap">
      <Mark
        size={22}
        color={isDone ? 'var(--good)' : 'var(--quiet)'}
        style={{ flex: 'none' }}
        role="img"
        aria-label={isDone ? 'Done' : 'To do'}
      />
      <Box flex={1}>
        <Text size="sm" fw={500}>
          {title}
        </Text>
        <Hint>{hint}</Hint>
      </Box>
      <Box flex="none">{children}</Box>
    </Group>
  );
}

/** Once shown, it stays for this visit, so that the last step is seen to be ticked. */
export function Checklist(): ReactNode {
  const setup = api.useQuery('get', '/admin/v1/setup').data;
  const [isHidden, setHidden] = useLocalStorage({
    key: 'hides-checklist',
    defaultValue: false,
    getInitialValueInEffect: false,
  });
  const [wasOpen, setWasOpen] = useState(false);
  if (setup && !wasOpen && !(setup.upstream_key && setup.budget && setup.first_call)) setWasOpen(true);
  if (!setup || !wasOpen || isHidden) return null;
  return (
    <Panel
      title="First steps"
      actions={
        <Anchor component="button" size="sm" onClick={() => setHidden(true)}>
          Hide
        </Anchor>
      }
    >
      <Stack component="ol" gap="sm" m={0} p={0}>
        <Step
          isDone={setup.upstream_key}
          title="Connect an upstream"
          hint="Sluice calls OpenRouter with a key of yours."
        >
          <Button {...SMALL} component={Link} to="/upstreams">
            Open Upstreams
          </Button>
        </Step>
        <Step isDone={setup.budget} title="Set a budget" hint="No call runs that could take spending past it.">
          <LimitEditor
            label="Set a limit"
            name="The organisation"
            path={{ scope: 'organization', subject: 'default', period: 'month' }}
          />
        </Step>
        <Step isDone={setup.people} title="Invite people" hint="Each gets a link on which to set a password.">
          <Invite primary={false} />
        </Step>
        <Step isDone={setup.first_call} title="Make a first call" hint="A new key comes with a command to try.">
          <NewKey primary={false} />
        </Step>
      </Stack>
    </Panel>
  );
}
