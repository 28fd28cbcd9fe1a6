/** The forms of the Services page. */
export function serviceCases({ admin }) {
  const body = { base_url: 'http://127.0.0.1:9/api', headers: { 'x-api-key': 'a-stored-value' } };
  const service = async (id: string) => {
    await admin.put(`/services/${id}`, body);
    return {
      within: new RegExp(`^${id}\\b`),
      rival: () => admin.put(`/services/${id}`, { ...body, timeout_seconds: 7 }),
    };
  };
  return {
    '/services New service': async (id: string) => ({
      async fill(user) {
        await user.type(/^Name/, id);
        await user.type('Base URL', body.base_url);
        await user.pick('Departments', 'crowd');
        await user.type('Signing secret', 'c2VjcmV0LW9mLXRoZS1jcm0=');
        await user.type(/^Headers/, 'X-Api-Key: a:b');
      },
      rival: () => admin.put(`/services/${id}`, body),
      mend: (user) => user.type(/^Name/, `${id}-b`),
    }),
    '/services Edit': async (id: string) => ({
      ...(await service(id)),
      fill: (user) => user.type('Base URL', `${body.base_url}/v2`),
    }),
    '/services Remove': service,
  };
}
