import { crc32 } from 'node:zlib';

export const MAX_PART_LENGTH = 1500;
const LEAST_PART_LENGTH = 500;
const MAX_HEADING_LENGTH = 200;
const BREAKS = ['\n', '. ', '。', ' '];

interface Section {
  /** Its own, after those above it. */
  headings: string[];
  lines: string[];
}

/** Cuts at the last line's, sentence's or word's end that leaves a piece of some length. */
function* piecesOf(paragraph: string, most: number): Generator<string> {
  for (let start = 0; start < paragraph.length;) {
    let piece = paragraph.slice(start, start + most);
    if (start + most < paragraph.length) {
      const ends = BREAKS.map((mark) => piece.lastIndexOf(mark) + mark.length);
      piece = piece
        .slice(
          0,
          ends.find((end) => end > most / 2),
        )
        .replace(/[\ud800-\udbff]$/, '');
    }
    start += piece.length;
    if (piece.trim() !== '') yield piece.trim();
  }
}

/** A part also ends after certain paragraphs, chosen by their own words. So an edit does not shift all the later parts. */
function partsOfSection({ headings, lines }: Section): string[] {
  const start = headings.map((heading) => `${heading}\n\n`).join('');
  const room = MAX_PART_LENGTH - start.length;
  const parts: string[] = [];
  let isOpen = false;
  for (const paragraph of lines.join('\n').split(/\n{2,}/)) {
    for (const piece of piecesOf(paragraph, room)) {
      const joins: boolean = isOpen && (parts.at(-1)?.length ?? 0) + 2 + piece.length <= room;
      const part: string = joins ? `${parts.pop() ?? ''}\n\n${piece}` : piece;
      parts.push(part);
      isOpen = part.length < LEAST_PART_LENGTH || crc32(piece) % 3 !== 0;
    }
  }
  return parts.map((part) => start + part);
}

function levelOf(line: string): number {
  return /^#{1,6}(?=[ \t])/.exec(line)?.[0].length ?? 0;
}

function sectionsOf(lines: string[]): Section[] {
  let section: Section = { headings: [], lines: [] };
  const sections = [section];
  let isInCode = false;
  for (const line of lines) {
    if (/^ {0,3}(```|~~~)/.test(line)) isInCode = !isInCode;
    const level = isInCode || line.length > MAX_HEADING_LENGTH ? 0 : levelOf(line);
    if (level === 0) section.lines.push(line);
    else {
      section = { headings: [...section.headings.filter((above) => levelOf(above) < level), line], lines: [] };
      sections.push(section);
    }
  }
  // A heading with no text is still worth finding, unless the parts below it will repeat it.
  return sections.map(({ headings, lines: own }, at) => {
    const isLeaf = (sections[at + 1]?.headings.length ?? 0) <= headings.length;
    return isLeaf && own.every((line) => line === '') ? { headings: [], lines: headings } : { headings, lines: own };
  });
}

/** Cuts a text into parts that are each about one thing. In Markdown, each begins with the headings above it. */
export function partsOf(text: string, { isMarkdown }: { isMarkdown: boolean }): string[] {
  const lines = text
    .normalize()
    .split(/\r\n|[\n\r]/)
    .map((line) => line.trimEnd());
  return (isMarkdown ? sectionsOf(lines) : [{ headings: [], lines }]).flatMap(partsOfSection);
}
