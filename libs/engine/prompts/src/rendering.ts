import {
  badRequest,
  bodyTooLarge,
  expandsTooMuch,
  expansionLimit,
  mapStrings,
  quote,
  type TemplateView,
} from '@sluice/contracts';

const VARIABLE = /\{\{ {0,10}([A-Za-z_][\w-]{0,99}) {0,10}\}\}/g;

export function variablesIn(bodyText: string): string[] {
  return [...new Set(Array.from(bodyText.matchAll(VARIABLE), ([, name = '']) => name))];
}

export function referenceTo({ id, version }: TemplateView): string {
  return `${id}@${version}`;
}

/** One pass, on decoded texts: a value can neither break out of its text nor bring in another variable. */
export function render(
  template: TemplateView,
  given: Record<string, string | number | boolean | null>,
  maxBytes: number,
): string {
  const values = new Map(Object.entries(given).filter(([, value]) => value !== null));
  const missing = template.variables.filter((name) => !values.has(name));
  if (missing.length > 0) {
    const message = `The template ${referenceTo(template)} needs the variable ${missing.slice(0, 20).map(quote).join(' and ')}.`;
    throw badRequest('missing_variable', message, `variables.${missing[0] ?? ''}`);
  }
  const bodyText = JSON.stringify(template.body);
  // Counted on the way, since a variable that is used often could otherwise fill the memory.
  let bytes = Buffer.byteLength(bodyText);
  const sizes = new Map(
    template.variables.map((name) => [name, Buffer.byteLength(JSON.stringify(String(values.get(name)))) - 2]),
  );
  const mostBytes = expansionLimit(sizes.values().reduce((total, size) => total + size, 0));
  const valueOf = (_all: string, name: string): string => {
    bytes += sizes.get(name) ?? 0;
    if (bytes > maxBytes) throw bodyTooLarge('With its variables', maxBytes);
    if (bytes > mostBytes) throw expandsTooMuch('With its variables', 'The template uses one of them too often.');
    return String(values.get(name));
  };
  return mapStrings(bodyText, (text) => text.replace(VARIABLE, valueOf));
}
