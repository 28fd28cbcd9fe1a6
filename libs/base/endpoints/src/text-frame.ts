import { asArray, asObject, isObject, isText, tryParseJson } from '@sluice/contracts';

const BEFORE_TEXT = '"content":';

function textOf(chunk: unknown): unknown {
  return asObject(asObject(asArray(asObject(chunk).choices)[0]).delta).content;
}

/** A chat chunk with its text cut out. Most chunks of a stream fit the frame of the one before, and need not be parsed. */
export class TextFrame {
  private constructor(
    private readonly before: string,
    private readonly after: string,
  ) {}

  static around(text: string, json: string): TextFrame | undefined {
    const spelled = JSON.stringify(text);
    const start = json.indexOf(BEFORE_TEXT + spelled) + BEFORE_TEXT.length;
    const [before, after] = [json.slice(0, start), json.slice(start + spelled.length)];
    // Another member may have the same name and text.
    const probe = `${text}?`;
    const tried = tryParseJson(before + JSON.stringify(probe) + after);
    return isObject(tried) && textOf(tried) === probe ? new TextFrame(before, after) : undefined;
  }

  /** Undefined if the chunk differs in more than its text. */
  textIn(json: string): string | undefined {
    if (!json.startsWith(this.before) || !json.endsWith(this.after)) return undefined;
    const text = json[this.before.length] === '"' && tryParseJson(json.slice(this.before.length, -this.after.length));
    return isText(text) ? text : undefined;
  }
}
