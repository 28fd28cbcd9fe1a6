import { asArray, asObject, isText, type JsonObject, type OpenWait, tryParseJson } from '@sluice/contracts';

/** A model's words may hold terminal codes. */
export function plain(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, ' ');
}

/** Empty where the schema does not say. */
function typesOf({ type, enum: choices }: JsonObject): unknown[] {
  return type === undefined ? asArray(choices).map((choice) => typeof choice) : [type].flat();
}

/** What `name=text` means for a wait. It stays a text wherever a text is allowed. */
export function typedBy(schema: OpenWait['schema'], name: string, text: string): unknown {
  const types = typesOf(asObject(asObject(schema?.properties)[name]));
  const value = types.length === 0 || types.includes('string') ? undefined : tryParseJson(text);
  return value === undefined ? text : value;
}

/** Only a few plain words, since this goes into a command. */
function choicesIn(values: unknown): string | undefined {
  const choices = asArray(values);
  const arePlain = choices.every((choice) => isText(choice) && /^[\w-]{1,20}$/.test(choice));
  return arePlain && choices.length > 1 && choices.length <= 5 ? choices.join('_or_') : undefined;
}

/** No placeholder is a valid answer to a yes or no, so a command that is pasted as it is approves nothing. */
function placeholdersOf(schema: OpenWait['schema']): string {
  const required = asArray(schema?.required);
  const names = required.filter(isText).filter((name) => /^\w+$/.test(name));
  if (names.length === 0 || names.length < required.length) return 'JSON';
  const words: Record<string, string> = {
    boolean: 'true_or_false',
    integer: 'NUMBER',
    number: 'NUMBER',
    array: 'JSON',
    object: 'JSON',
  };
  const wordFor = (name: string): string => {
    const field = asObject(asObject(schema?.properties)[name]);
    return choicesIn(field.enum) ?? words[String(typesOf(field)[0])] ?? 'TEXT';
  };
  return names.map((name) => `${name}=${wordFor(name)}`).join(' ');
}

export interface WaitPlace {
  runId: string;
  step: string;
  namesIndex: boolean;
  namesRound: boolean;
}

/** The question is quoted, so that none of its lines can pass for the command. */
export function waitText(wait: OpenWait, { runId, step, namesIndex, namesRound }: WaitPlace): string {
  const flags = [namesIndex && `--index ${wait.index}`, namesRound && `--round ${wait.round}`];
  const lines = [
    ...plain(wait.message ?? 'It needs input.')
      .trimEnd()
      .split('\n')
      .map((line) => `> ${line}`),
    wait.reviewers.length > 0 && `Reviewers: ${plain(wait.reviewers.join(', '))}`,
    ['sluice workflow input', runId, step, ...flags, placeholdersOf(wait.schema)].filter(Boolean).join(' '),
  ];
  return lines.flatMap((line) => (line ? `  ${line}` : [])).join('\n');
}
