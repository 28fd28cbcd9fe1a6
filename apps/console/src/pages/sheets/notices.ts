const LISTED_NAMES = 10;

export function listed(names: string[]): string {
  const more = names.length > LISTED_NAMES ? ` and ${names.length - LISTED_NAMES} more` : '';
  return names.slice(0, LISTED_NAMES).join(', ') + more;
}

export function repeatedNames(files: { name: string }[]): string[] {
  const names = files.map(({ name }) => name);
  return [...new Set(names.filter((name, at) => names.indexOf(name) < at))];
}

/** A warning, if the sheet seems to have earlier answers that will not be kept. `fields` are the answer's columns. */
export function resultsMismatch(columns: string[], fields: string[]): string | undefined {
  const bare = (title: string): string =>
    title
      .trim()
      .toLowerCase()
      .replace(/^(sluice_)+/, '');
  const titles = [...fields, 'cost', 'error'];
  const present = columns.map(bare);
  if (present.some((_, from) => titles.every((title, at) => present[from + at] === bare(title)))) return undefined;
  if (![fields, ['cost', 'error']].some((some) => some.every((title) => present.includes(bare(title)))))
    return undefined;
  return `This looks like earlier results, but the columns ${titles.join(', ')} do not stand side by side in that order. So no row keeps its answer, and new columns are added.`;
}

export function checkChoices(text: string): string | undefined {
  return !text.includes(',') && /[;|]/.test(text) ? 'Put commas between the choices.' : undefined;
}
