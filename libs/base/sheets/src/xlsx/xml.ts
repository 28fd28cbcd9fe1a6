import type { Archive, XmlEvent } from './archive.js';

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\n': '&#10;',
  '\r': '&#13;',
  '\t': '&#9;',
};

export type Attributes = Record<string, string | undefined>;

/** Gives the XML to write in an event's place, or undefined to keep the event. */
export type Edit = (event: XmlEvent) => string | undefined | Promise<string>;

export function isOn(flag: string | undefined): boolean {
  return flag === '1' || flag === 'true';
}

export function escapeXml(text: string, signs = /[&<>\r]/g): string {
  return text.replace(signs, (sign) => ENTITIES[sign] ?? sign);
}

export function openTag(tag: string, attributes: Attributes): string {
  const pairs = Object.entries(attributes).map(([name, value]) =>
    value === undefined ? '' : ` ${name}="${escapeXml(value, /[&<>"\n\r\t]/g)}"`,
  );
  return `<${tag}${pairs.join('')}>`;
}

export function element(tag: string, attributes: Attributes, inner = ''): string {
  return `${openTag(tag, attributes)}${inner}</${tag}>`;
}

export function prefixOf({ name, tag }: { name: string; tag: string }): string {
  return tag.slice(0, -name.length);
}

function xmlOf(event: XmlEvent): string {
  if (event.type === 'text') return escapeXml(event.text);
  return event.type === 'open' ? openTag(event.tag, event.attributes) : `</${event.tag}>`;
}

export async function* editedXml(archive: Archive, path: string, edit: Edit): AsyncGenerator<string> {
  yield '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>';
  for await (const events of archive.events(path)) {
    let xml = '';
    for (const event of events) {
      const edited = edit(event);
      xml += typeof edited === 'object' ? await edited : (edited ?? xmlOf(event));
    }
    yield xml;
  }
}
