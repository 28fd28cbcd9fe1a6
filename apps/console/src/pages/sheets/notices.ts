const LISTED_NAMES = 10;

export function listed(names: string[]): string {
  const more = names.length > LISTED_NAMES ? ` and ${names.length - LISTED_NAMES} more` : '';
  return names.slice(0, LISTED_NAMES).join(', ') + more;
}

export function repeatedNames(files: { name: string }[]): string[] {
  const names = files.map(({ name }) => name);
  return [...new Set(names.filter((name, at) => names.indexOf(name) < at))];
}
