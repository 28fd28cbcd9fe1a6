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
