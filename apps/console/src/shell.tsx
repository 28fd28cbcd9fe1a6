import {
  ActionIcon,
  Anchor,
  AppShell,
  Burger,
  Group,
  NavLink,
  Text,
  useComputedColorScheme,
  useMantineColorScheme,
} from '@mantine/core';
import { useDisclosure } from '@mantine/hooks';
import {
  type Icon,
  IconBook,
  IconBuilding,
  IconChartBar,
  IconChecklist,
  IconCloud,
  IconFlask,
  IconHistory,
  IconKey,
  IconLayoutDashboard,
  IconListDetails,
  IconMailX,
  IconMessage,
  IconMoon,
  IconPlug,
  IconReceipt,
  IconRoute,
  IconSitemap,
  IconStack2,
  IconSun,
  IconTable,
  IconTemplate,
  IconTrafficLights,
  IconUsers,
  IconWallet,
  IconWebhook,
} from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { Link, Navigate, Route, Routes, useLocation } from 'react-router';
import { ROOT } from './api';
import { words } from './format';
import logo from './logo.svg';
import { Catalogue } from './pages/models/catalogue';
import { RoutesPage } from './pages/models/routes';
import { Upstreams } from './pages/models/upstreams';
import { Budgets } from './pages/money/budgets';
import { Usage } from './pages/money/usage';
import { AuditLog } from './pages/operations/audit-log';
import { DeadLetters } from './pages/operations/dead-letters';
import { Queues } from './pages/operations/queues';
import { Webhooks } from './pages/operations/webhooks';
import { Overview } from './pages/overview/overview';
import { Departments } from './pages/people/departments';
import { Keys } from './pages/people/keys';
import { People } from './pages/people/people';
import { Batches } from './pages/work/batches';
import { Jobs } from './pages/work/jobs';
import { Playground } from './pages/work/playground';
import { Spreadsheet } from './pages/sheets/spreadsheet';
import { Trials } from './pages/trials/trials';
import { ReviewCount, Reviews } from './pages/workflows/reviews';
import { Runs } from './pages/workflows/runs.js';
import { Services } from './pages/workflows/services';
import { Tag } from './parts/tag';
import { type Role, useSession } from './session';
import { Statement } from './pages/money/statement';
import { Templates } from './pages/models/templates';
import { Login } from './pages/people/login';
import { Action } from './forms/changes';
import { leaveTo } from './forms/unsaved';
import type { Writer } from './forms/writing';

const EVERYONE: Role[] = ['finance', 'manager', 'member'];

const CALLERS: Role[] = ['manager', 'member'];

type Entry = [path: string, label: string, Icon, page: () => ReactNode, roles: Role[]];

const SECTIONS: [title: string, Entry[]][] = [
  ['', [['/', 'Overview', IconLayoutDashboard, Overview, EVERYONE]]],
  [
    'Work',
    [
      ['/spreadsheet', 'Run a spreadsheet', IconTable, Spreadsheet, CALLERS],
      ['/playground', 'Playground', IconMessage, Playground, CALLERS],
      ['/batches', 'Batches', IconStack2, Batches, CALLERS],
      ['/runs', 'Workflow runs', IconSitemap, Runs, EVERYONE],
      ['/reviews', 'Reviews', IconChecklist, Reviews, EVERYONE],
      ['/jobs', 'Jobs', IconListDetails, Jobs, EVERYONE],
    ],
  ],
  [
    'Money',
    [
      ['/budgets', 'Budgets', IconWallet, Budgets, EVERYONE],
      ['/usage', 'Usage', IconChartBar, Usage, EVERYONE],
      ['/statement', 'Statement', IconReceipt, Statement, ['finance']],
    ],
  ],
  [
    'Access',
    [
      ['/people', 'People', IconUsers, People, ['manager']],
      ['/departments', 'Departments', IconBuilding, Departments, []],
      ['/keys', 'Keys', IconKey, Keys, EVERYONE],
    ],
  ],
  [
    'Models',
    [
      ['/models', 'Catalogue', IconBook, Catalogue, EVERYONE],
      ['/routes', 'Routes', IconRoute, RoutesPage, []],
      ['/trials', 'Trials', IconFlask, Trials, EVERYONE],
      ['/templates', 'Templates', IconTemplate, Templates, ['manager']],
      ['/upstreams', 'Upstreams', IconCloud, Upstreams, []],
    ],
  ],
  [
    'Operations',
    [
      ['/queues', 'Queues', IconTrafficLights, Queues, []],
      ['/dead-letters', 'Dead letters', IconMailX, DeadLetters, ['manager']],
      ['/services', 'Services', IconPlug, Services, []],
      ['/webhooks', 'Webhooks', IconWebhook, Webhooks, []],
      ['/audit-log', 'Audit log', IconHistory, AuditLog, []],
    ],
  ],
];

/** A fresh page, so that nothing of this person's stays in memory for the next. */
async function signOut(api: Writer): Promise<void> {
  await api.DELETE('/admin/v1/session');
  leaveTo(`${ROOT}/console`);
}

export function Shell(): ReactNode {
  const { name, role, simulated, may } = useSession();
  const [isOpen, { toggle, close }] = useDisclosure();
  const { pathname } = useLocation();
  const { toggleColorScheme } = useMantineColorScheme();
  const isDark = useComputedColorScheme() === 'dark';
  const sections = SECTIONS.map(
    ([title, all]) => [title, all.filter(([, , , , roles]) => may(...roles))] as const,
  ).filter(([, { length }]) => length > 0);
  const pages = sections.flatMap(([, entries]) => entries);
  return (
    <AppShell
      header={{ height: 52 }}
      navbar={{ width: 210, breakpoint: 'sm', collapsed: { mobile: !isOpen } }}
      padding={{ base: 'sm', sm: 'lg' }}
    >
      <AppShell.Header>
        <Anchor component="button" className="skip" onClick={() => document.querySelector<HTMLElement>('h1')?.focus()}>
          Skip to the page
        </Anchor>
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
          <Action label="Sign out" send={signOut} done="You are signed out." />
        </Group>
      </AppShell.Header>
      <AppShell.Navbar p="xs" style={{ overflowY: 'auto' }}>
        {sections.map(([title, entries]) => (
          <div key={title} role="group" aria-label={title || undefined}>
            {title && (
              <Text size="xs" fw={600} c="dimmed" px="sm" pt={12} pb={2} aria-hidden>
                {title}
              </Text>
            )}
            {entries.map(([path, label, PageIcon]) => (
              <NavLink
                key={path}
                component={Link}
                to={path}
                label={label}
                leftSection={<PageIcon size={18} />}
                rightSection={path === '/reviews' ? <ReviewCount /> : undefined}
                active={pathname === path}
                variant="filled"
                onClick={close}
                bdrs="md"
                py={{ base: 8, sm: 4 }}
              />
            ))}
          </div>
        ))}
      </AppShell.Navbar>
      <AppShell.Main>
        <Routes>
          {pages.map(([path, , , Content]) => (
            <Route key={path} path={path} element={<Content />} />
          ))}
          <Route path="/login" element={<Login />} />
          <Route path="*" element={<Navigate to="/" replace />} />
        </Routes>
      </AppShell.Main>
    </AppShell>
  );
}
