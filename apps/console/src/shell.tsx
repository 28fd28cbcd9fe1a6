import {
  ActionIcon,
  AppShell,
  Burger,
  Button,
  Group,
  NavLink,
  Text,
  useComputedColorScheme,
  useMantineColorScheme,
} from '@mantine/core';
import { useDisclosure } from '@mantine/hooks';
import {
  type Icon,
  IconChartBar,
  IconHistory,
  IconLayoutDashboard,
  IconListDetails,
  IconMailX,
  IconMessage,
  IconMoon,
  IconRoute,
  IconStack2,
  IconSun,
  IconTrafficLights,
  IconUsers,
  IconWallet,
  IconWebhook,
} from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { Link, Navigate, Route, Routes, useLocation } from 'react-router';
import { client, ROOT } from './api';
import { words } from './format';
import logo from './logo.svg';
import { AuditLog } from './pages/operations/audit-log';
import { Batches } from './pages/work/batches';
import { Budgets } from './pages/money/budgets';
import { DeadLetters } from './pages/operations/dead-letters';
import { Jobs } from './pages/work/jobs';
import { Overview } from './pages/overview/overview';
import { People } from './pages/people/people';
import { Playground } from './pages/work/playground';
import { Queues } from './pages/operations/queues';
import { RoutesPage } from './pages/models/routes';
import { Usage } from './pages/money/usage';
import { Webhooks } from './pages/operations/webhooks';
import { Tag } from './parts/tag';
import { type Role, useSession } from './session';

const EVERYONE: Role[] = ['finance', 'manager', 'member'];

const PAGES: [path: string, label: string, Icon, page: () => ReactNode, roles: Role[]][] = [
  ['/', 'Overview', IconLayoutDashboard, Overview, EVERYONE],
  ['/budgets', 'Budgets', IconWallet, Budgets, EVERYONE],
  ['/usage', 'Usage', IconChartBar, Usage, EVERYONE],
  ['/jobs', 'Jobs', IconListDetails, Jobs, ['manager', 'member']],
  ['/batches', 'Batches', IconStack2, Batches, ['manager', 'member']],
  ['/dead-letters', 'Dead letters', IconMailX, DeadLetters, ['manager']],
  ['/queues', 'Queues', IconTrafficLights, Queues, []],
  ['/routes', 'Routes', IconRoute, RoutesPage, []],
  ['/people', 'People and keys', IconUsers, People, ['manager', 'member']],
  ['/webhooks', 'Webhooks', IconWebhook, Webhooks, []],
  ['/audit-log', 'Audit log', IconHistory, AuditLog, []],
  ['/playground', 'Playground', IconMessage, Playground, ['manager', 'member']],
];

/** A fresh page, so that nothing of this person's stays in memory for the next. */
function signOut(): void {
  void client.DELETE('/admin/v1/session').finally(() => location.assign(`${ROOT}/console`));
}

export function Shell(): ReactNode {
  const { name, role, simulated, may } = useSession();
  const [isOpen, { toggle, close }] = useDisclosure();
  const { pathname } = useLocation();
  const { toggleColorScheme } = useMantineColorScheme();
  const isDark = useComputedColorScheme() === 'dark';
  const pages = PAGES.filter(([, , , , roles]) => may(...roles));
  return (
    <AppShell
      header={{ height: 52 }}
      navbar={{ width: 200, breakpoint: 'sm', collapsed: { mobile: !isOpen } }}
      padding={{ base: 'sm', sm: 'lg' }}
    >
      <AppShell.Header>
        <Group h="100%" px="md" gap="xs" wrap="nowrap">
          <Burger opened={isOpen} onClick={toggle} hiddenFrom="sm" size="sm" aria-label="Menu" />
          <img src={logo} alt="" width={24} height={24} />
          <Text fw={700}>Sluice</Text>
          {simulated && <Tag tone="warn">Simulator</Tag>}
          <Text ml="auto" size="sm" c="dimmed" visibleFrom="sm" truncate>
            {name} · {words(role)}
          </Text>
          <ActionIcon
            ml={{ base: 'auto', sm: 0 }}
            variant="default"
            size={30}
            onClick={toggleColorScheme}
            aria-label={isDark ? 'Use the light theme' : 'Use the dark theme'}
          >
            {isDark ? <IconSun size={16} /> : <IconMoon size={16} />}
          </ActionIcon>
          <Button variant="default" size="xs" onClick={signOut}>
            Sign out
          </Button>
        </Group>
      </AppShell.Header>
      <AppShell.Navbar p="xs" style={{ overflowY: 'auto' }}>
        {pages.map(([path, label, PageIcon]) => (
          <NavLink
            key={path}
            component={Link}
            to={path}
            label={label}
            leftSection={<PageIcon size={18} />}
            active={pathname === path}
            variant="filled"
            onClick={close}
            bdrs="md"
          />
        ))}
      </AppShell.Navbar>
      <AppShell.Main>
        <Routes>
          {pages.map(([path, , , Content]) => (
            <Route key={path} path={path} element={<Content />} />
          ))}
          <Route path="*" element={<Navigate to="/" replace />} />
        </Routes>
      </AppShell.Main>
    </AppShell>
  );
}
