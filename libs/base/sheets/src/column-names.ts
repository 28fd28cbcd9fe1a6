/** What can stand between `{{` and `}}`. With a quote or a colon, inner braces are JSON that the prompt shows. */
export const NAME_PATTERN = String.raw`[^{}]*|[^{}":]+(?:\{[^{}":]*\}[^{}":]*)+`;

const NAME = new RegExp(`^(?:${NAME_PATTERN})$`);

export function columnKey(name: string): string {
  return name
    .normalize()
    .replace(/[\u200b\ufeff]/g, '')
    .trim()
    .replace(/\s+/g, ' ')
    .toLowerCase();
}

/** From 0, as a spreadsheet shows them. */
export function columnLetters(column: number): string {
  return column < 0 ? '' : columnLetters(Math.floor(column / 26) - 1) + String.fromCharCode(65 + (column % 26));
}

/** A name for each column that a prompt can use. It is the title, unless that is empty, repeated or unfit. */
export function columnNames(titles: string[]): string[] {
  const byKey = Map.groupBy(titles, columnKey);
  const taken = new Set(byKey.keys());
  return titles.map((given, column) => {
    const [title, key, letters] = [given.trim(), columnKey(given), columnLetters(column)];
    const isOnly = key !== '' && byKey.get(key)?.length === 1;
    if (isOnly && NAME.test(title)) return title;
    const plain = title.replaceAll('{', '(').replaceAll('}', ')');
    let name = key === '' ? `Column ${letters}` : isOnly ? plain : `${plain} (${letters})`;
    while (taken.has(columnKey(name))) name += ` (${letters})`;
    taken.add(columnKey(name));
    return name;
  });
}
