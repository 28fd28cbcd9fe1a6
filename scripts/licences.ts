import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The licences of the packages from which these files come. */
export function licencesOf(files: string[]): string {
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const sections = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Record<
      'name' | 'version' | 'license',
      string
    >;
    // A package that has others built into it keeps their licences apart.
    const places = [folder, join(folder, 'dist/licenses')].filter((place) => existsSync(place));
    const notices = places
      .flatMap((place) => readdirSync(place, { withFileTypes: true }))
      .filter((entry) => entry.isFile() && /^(licen[cs]e|notice)/i.test(entry.name));
    return [
      `## ${name} ${version} (${license})`,
      ...notices.map((entry) => readFileSync(join(entry.parentPath, entry.name), 'utf8')),
    ].join('\n\n');
  });
  return `# Bundled packages\n\n${sections.join('\n\n')}\n`;
}
