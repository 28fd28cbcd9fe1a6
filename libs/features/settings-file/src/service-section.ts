import { Injectable } from '@nestjs/common';
import { type JsonObject, SERVICE_LIMITS, serviceEntrySchema, serviceNameSchema, validate } from '@sluice/contracts';
import { Services } from '@sluice/workflows';
import { PeopleSections } from './people-sections.js';
import { allOf, type Context, type Entry, type Section, withoutDefaults } from './section.js';

const SERVICE: JsonObject = {
  base_url: null,
  departments: null,
  timeout_seconds: SERVICE_LIMITS.timeoutSeconds.byDefault,
  headers: [],
};

/** A service's secret and its headers' values are never in the file. Applying it keeps those that are stored. */
@Injectable()
export class ServiceSection implements Section {
  constructor(
    private readonly services: Services,
    private readonly people: PeopleSections,
  ) {}

  async read(): Promise<Entry[]> {
    const isKept = await this.people.keeper();
    const stored = (await allOf((query) => this.services.list(query))).filter(({ source }) => source === 'api');
    return stored.map((view): Entry => {
      const departments = view.departments?.filter((slug) => isKept('department', slug));
      return [view.id, withoutDefaults({ ...view, departments, headers: Object.keys(view.headers).sort() }, SERVICE)];
    });
  }

  check(id: string, given: unknown): Entry {
    const entry = validate(serviceEntrySchema, given);
    const [departments, headers] = [entry.departments, entry.headers].map(
      (names) => names && [...new Set(names)].sort(),
    );
    return [validate(serviceNameSchema, id), withoutDefaults({ ...entry, departments, headers }, SERVICE)];
  }

  async put(id: string, value: JsonObject, { warn }: Context): Promise<void> {
    const entry = validate(serviceEntrySchema, value);
    for (const department of entry.departments ?? []) await this.people.assertOpen(department);
    const headers = Object.fromEntries(entry.headers.map((name) => [name, null]));
    const saved = await this.services.put(id, { ...entry, headers }, { mayLackValues: true });
    if (saved.missing_headers.length > 0)
      warn(`Its requests fail until the console or the API gives a value for ${saved.missing_headers.join(', ')}.`);
    if (!saved.has_secret) warn('Its requests are not signed until the console or the API gives it a secret.');
  }

  remove(id: string): Promise<void> {
    return this.services.remove(id);
  }
}
