// The other names under which OpenRouter, OpenAI and Anthropic know a model of the catalogue.

/** Anthropic has put the version both before and after the family, and writes it with a dash. */
const CLAUDE_NAME =
  /^(?:anthropic\/)?claude-(?:([a-z]+)-(\d(?:[.-]\d)?)|(\d(?:[.-]\d)?)-([a-z]+))(-fast)?(?:-\d{8}|-latest)?(?:\[1m\])?(:.+)?$/;

/**
 * One text for all spellings of a name. A Claude model has one snapshot, which Anthropic and OpenRouter date differently,
 * so its date does not count. Any other date names a snapshot, and does.
 */
export function aliasKey(name: string): string {
  const claude = CLAUDE_NAME.exec(name);
  if (!claude)
    return (name.includes('/') ? name : `openai/${name}`).replace(/-(20\d\d)-(\d\d)-(\d\d)(?=:|$)/, '-$1$2$3');
  const [, family = claude[4], version = claude[3], , , fast = '', variant = ''] = claude;
  return `anthropic/claude-${family ?? ''}-${(version ?? '').replace('-', '.').replace(/\.0$/, '')}${fast}${variant}`;
}

/** The id for each alias key. A variant, such as `:free`, shares its model's dated slug. */
export function aliasesOf(entries: { id: string; datedSlug: unknown }[]): Map<string, string> {
  const dated = entries.flatMap(({ id, datedSlug }): [string, string][] =>
    typeof datedSlug === 'string' ? [[aliasKey(datedSlug + (/:.*/.exec(id)?.[0] ?? '')), id]] : [],
  );
  return new Map([...dated, ...entries.map(({ id }): [string, string] => [aliasKey(id), id])]);
}
