import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { Caller, Client } from './client.js';
import { Stack } from './stack.js';

export const PASSWORD = 'a long enough password';

/** The admin API, with the cookie that a sign-in has given. */
export class Person extends Client {
  private constructor(
    origin: () => string,
    private readonly session: Record<string, string>,
    readonly user: string,
  ) {
    super(origin, '', '/admin/v1');
  }

  static async after(stack: Stack, signIn: { status: number; headers: Headers; text: string }) {
    if (signIn.status !== 200) throw new Error(signIn.text);
    const cookie = signIn.headers.get('set-cookie').split(';')[0];
    const { csrf_token: token, user } = await (
      await fetch(`${stack.url}/admin/v1/session`, { headers: { cookie } })
    ).json();
    return new Person(() => stack.url, { cookie, 'x-csrf-token': token, authorization: '' }, user);
  }

  override fetch(method: string, path: string, body?: unknown, { headers = {} } = {}) {
    return super.fetch(method, path, body, { headers: { ...this.session, ...headers } });
  }
}

export function anonymous(stack: Stack) {
  return new Client(() => stack.url, '', '/admin/v1');
}

export function accept(stack: Stack, url: string, password = PASSWORD) {
  return anonymous(stack).send('POST', '/sign-in-with-invitation', { token: new URL(url).hash.slice(1), password });
}

/** Invites someone, and signs them in. */
export async function newPerson(stack: Stack, user: string, department: string, role = 'member') {
  const { data } = await stack.admin.post('/invitations', { people: user, department, role });
  return Person.after(stack, await accept(stack, data[0].invitation.url));
}

export async function callerFor(stack: Stack, user: string, name?: string) {
  const { id, key } = await stack.admin.post('/keys', { user, name });
  return new Caller(() => stack.url, {
    key,
    keyId: id,
    user,
    department: (await stack.admin.get(`/users/${user}`)).department,
  });
}

export function formWith(content: string | Uint8Array, name: string) {
  const form = new FormData();
  form.set('file', new Blob([content]), name);
  return form;
}

/** A new user's managing key, for the admin API and for calls. */
export async function managingKey(stack: Stack, user: string, role: string, department = 'default', rest = {}) {
  await stack.admin.put(`/departments/${department}`);
  await stack.admin.put(`/users/${user}`, { department, role });
  const { id, key } = await stack.admin.post('/keys', { user, manages: true, ...rest });
  return bearerOf(stack, key, { keyId: id, user, department });
}

export function bearerOf(stack: Stack, key: string, owner = { keyId: '', user: '', department: '' }) {
  const api = new Client(() => stack.url, key, '/admin/v1');
  return Object.assign(api, {
    caller: new Caller(() => stack.url, { key, ...owner }),
    status: async (method: string, path: string, body?: unknown) => (await api.send(method, path, body)).status,
    run: (...args: string[]) =>
      stack.command(args, { SLUICE_URL: stack.url, SLUICE_ADMIN_KEY: '', SLUICE_API_KEY: key }),
  });
}

/** Runs `sluice login` with its own home, and returns the environment in which it is logged in. */
export async function logIn(stack: Stack, approve: (code: string) => Promise<unknown>, ...flags: string[]) {
  const env = { XDG_CONFIG_HOME: mkdtempSync(join(stack.folder, 'home-')), SLUICE_ADMIN_KEY: '' };
  const program = stack.spawn(['login', `${stack.url}/console`, ...flags], env);
  await approve(await program.printed(/the code (\S+)\./));
  return { env, ...(await program.result()) };
}
