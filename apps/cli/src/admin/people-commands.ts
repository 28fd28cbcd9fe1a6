import {
  type DepartmentView,
  type InvitationView,
  keyLabel,
  type KeyView,
  MAX_SHEET_ROWS,
  type NewcomerView,
  type NewKeyView,
  type OnboardingView,
  ROLES,
  UsageError,
  type UserView,
} from '@sluice/contracts';
import { type Command, Option } from 'commander';
import { wholeNumber } from '../program.js';
import { AdminApi } from './admin-api.js';
import { answers, at, type Columns, minute } from './output.js';
import { headerNote } from '../run/input/source.js';

const USER: Columns<UserView> = {
  USER: (user) => user.id,
  NAME: (user) => user.name,
  DEPARTMENT: (user) => user.department,
  ROLE: (user) => user.single_sign_on_role ?? user.role,
  STATUS: (user) => user.status,
};

const DEPARTMENT: Columns<DepartmentView> = {
  DEPARTMENT: (department) => department.id,
  NAME: (department) => department.name,
  WEIGHT: (department) => department.weight,
  MODELS: (department) => department.allowed_models?.join(',') ?? 'all',
};

const KEY: Columns<KeyView> = {
  ID: (key) => key.id,
  NAME: keyLabel,
  USER: (key) => key.user,
  MANAGES: (key) => (key.manages ? 'yes' : null),
  'LAST USED': (key) => minute(key.last_used_at),
  EXPIRES: (key) => minute(key.expires_at),
  REVOKED: (key) => minute(key.revoked_at),
  STATUS: (key) => key.status,
};

const NEW_KEY: Columns<NewKeyView> = {
  ID: (key) => key.id,
  USER: (key) => key.user,
  'KEY (SHOWN ONCE)': (key) => key.key,
};

const NEWCOMER: Columns<NewcomerView> = {
  USER: (person) => person.user,
  NAME: (person) => person.name,
  STATUS: (person) => (person.invitation?.mailed ? 'mailed' : person.status),
  LINK: (person) => person.invitation?.url,
};

const USER_CHANGES = {
  disable: ["Stop a user's keys and sessions", { disabled: true }],
  enable: ['Undo that, or bring a user back from the archive', { disabled: false }],
  archive: ['Disable a user, revoke their keys and end their work', { archived: true }],
  'forget-sign-on': ['Let another account at the identity provider sign in as this user', { forget_sign_on: true }],
} as const;

function roleOption(): Option {
  return new Option('--role <role>').choices(ROLES);
}

function listCommand(parent: Command, what: string): Command {
  return parent.command('list').description(`List ${what}`).option('--search <text>', 'Part of an id or a name');
}

async function changeUser(api: AdminApi, user: string | undefined, change: object): Promise<UserView> {
  const { department } = await api.get<UserView>(at`/users/${user}`);
  return api.send('put', at`/users/${user}`, { department, ...change });
}

export function addPeople(people: Command): void {
  answers(
    listCommand(people, 'users').option('--department <id>').option('--archived', 'List the archived ones'),
    USER,
    (api, flags) => api.list<UserView>('/users', { ...flags }),
  );
  answers(
    people
      .command('add <user>')
      .description('Add a user, such as a program, with no invitation')
      .requiredOption('--department <id>')
      .option('--name <name>')
      .addOption(roleOption()),
    USER,
    (api, flags, user) => api.create<UserView>(at`/users/${user}`, flags),
  );
  answers(
    people
      .command('invite [addresses...]')
      .description('Add people to a department, and make the links on which they set their passwords')
      .option('--file <file>', 'A CSV or XLSX with their addresses')
      .option('--header-line <n>', "The file's row with the columns' names", wholeNumber(1, MAX_SHEET_ROWS))
      .requiredOption('--department <id>', 'It is made if it does not exist')
      .addOption(roleOption())
      .option('--budget <usd>', "Each person's monthly limit")
      .option('--dry-run', 'Only say what would happen'),
    NEWCOMER,
    async (
      api,
      {
        file,
        headerLine,
        budget,
        dryRun,
        ...rest
      }: { file?: string; headerLine?: number; budget?: string; dryRun?: boolean },
      ...addresses
    ) => {
      const sheet = file === undefined ? undefined : await api.addressesIn(file, headerLine);
      if (sheet && headerLine === undefined) console.error(headerNote(sheet.header_line));
      const list = [...addresses, ...(sheet ? [sheet.people] : [])].join('\n');
      if (list === '') throw new UsageError('Give the addresses, or a sheet of them with --file.');
      return (
        await api.send<OnboardingView>('post', '/invitations', {
          people: list,
          limit_usd: budget,
          dry_run: dryRun,
          ...rest,
        })
      ).data;
    },
  );
  answers<InvitationView>(
    people.command('link <user>').description('Make a new link on which a user sets a password'),
    { LINK: ({ url }) => url, EXPIRES: (link) => minute(link.expires_at) },
    (api, _flags, user) => api.send('post', at`/users/${user}/invitation`),
  );
  answers(
    people
      .command('change <user>')
      .description("Change a user's name, department or role")
      .option('--department <id>')
      .option('--name <name>')
      .addOption(roleOption()),
    USER,
    (api, flags, user) => changeUser(api, user, flags),
  );
  for (const [name, [description, change]] of Object.entries(USER_CHANGES))
    answers(people.command(`${name} <user>`).description(description), USER, (api, _flags, user) =>
      changeUser(api, user, change),
    );
}

export function addDepartments(departments: Command): void {
  answers(
    listCommand(departments, 'departments').option('--archived', 'List the archived ones'),
    DEPARTMENT,
    (api, flags) => api.list<DepartmentView>('/departments', { ...flags }),
  );
  answers(
    departments
      .command('add <id>')
      .description('Add a department')
      .option('--name <name>')
      .option('--models <a,b>', 'Allow only these routes and models'),
    DEPARTMENT,
    (api, { name, models }: { name?: string; models?: string }, id) =>
      api.create<DepartmentView>(at`/departments/${id}`, { name, allowed_models: models?.split(',') }),
  );
  answers(
    departments.command('archive <id>').description('Take a department with no users off the list'),
    DEPARTMENT,
    async (api, _flags, id) => {
      await api.get(at`/departments/${id}`);
      return api.send<DepartmentView>('put', at`/departments/${id}`, { archived: true });
    },
  );
}

export function addKeys(keys: Command): void {
  answers(listCommand(keys, 'keys').option('--user <id>'), KEY, (api, flags) =>
    api.list<KeyView>('/keys', { ...flags }),
  );
  answers(
    keys
      .command('create <user>')
      .description('Make a key. It is shown only now')
      .option('--name <name>')
      .option('--expires <time>', 'Such as 2027-06-30T00:00:00Z')
      .option('--models <a,b>', 'Allow only these routes and models')
      .option('--manages', "It also opens the admin API, in its user's role"),
    NEW_KEY,
    (api, { expires, models, ...rest }: { expires?: string; models?: string }, user) =>
      api.send<NewKeyView>('post', '/keys', { user, ...rest, expires_at: expires, allowed_models: models?.split(',') }),
  );
  answers(
    keys
      .command('rotate <id>')
      .description('Give a key a new secret')
      .option('--overlap-seconds <n>', 'For how long the old one works too', wholeNumber(0, 604_800)),
    NEW_KEY,
    (api, { overlapSeconds }: { overlapSeconds?: number }, id) =>
      api.send<NewKeyView>('post', at`/keys/${id}/rotate`, { overlap_seconds: overlapSeconds }),
  );
  answers(keys.command('revoke <id>').description('End a key for good'), KEY, (api, _flags, id) =>
    api.send<KeyView>('delete', at`/keys/${id}`),
  );
}
