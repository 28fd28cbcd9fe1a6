import { Button, Group, Loader, Stack, Text } from '@mantine/core';
import { createContext, type ReactNode, type SubmitEvent, use, useEffect, useRef, useState } from 'react';
import { type DefaultValues, type FieldValues, FormProvider, type Path, useForm } from 'react-hook-form';
import { ApiFailure, messageOf } from '../api';
import { withTimes, words } from '../format';
import { SMALL } from '../parts/actions';
import { Problem } from '../parts/layout';
import { InDialog, useUnsaved } from './unsaved';
import { type Condition, useWriting, type Writer } from './writing';

/** A section that holds a field with a fault hears this, and opens. */
export const REVEAL = 'reveal';

const STALE = 'Someone else has changed this since you opened it, so nothing was done.';

/** `names` are those of the fields that are on the page now. */
export const FormState = createContext({ isPending: false, names: new Set<string>() });

/** A fault that a form finds itself, to be shown at this field. */
export function faultAt(field: string, message: string): ApiFailure {
  return new ApiFailure(message, 0, 'invalid_request', field);
}

export interface FormProps<Values extends FieldValues, Result> {
  submit: string;
  /** A second, quieter button. */
  also?: string;
  /** Cannot be undone. */
  grave?: boolean;
  /** Fields are named as the API names them, so that its faults find their place. */
  initial: Values;
  /** Texts come trimmed. `isAlso` says that the second button was pressed. */
  send: (api: Writer, values: Values, isAlso: boolean) => Promise<Result>;
  onDone?: (result: Result, values: Values) => void;
  condition?: Condition;
  /** Reads again what the form is about. What has been typed stays. */
  onStale?: () => Promise<unknown>;
  /** Whether there is something to lose. Otherwise, anything that was typed is. */
  isUnsaved?: (values: Values) => boolean;
  /** A field to empty after each success. */
  empties?: Path<Values>;
  buttons?: ReactNode;
  children?: ReactNode | ((values: Values) => ReactNode);
}

function trimmed<Values extends FieldValues>(values: Values): Values {
  return Object.fromEntries(
    Object.entries(values).map(([name, value]) => [name, typeof value === 'string' ? value.trim() : value]),
  ) as Values;
}

/** For what was worked out from a form, and holds only while the form says the same. */
export function isAsSent(values: FieldValues, sent: object): boolean {
  return JSON.stringify(trimmed(values)) === JSON.stringify(sent);
}

/** The field that a fault names, or else the one that holds what it names. */
function fieldOf({ param, code }: ApiFailure, names: Set<string>): string | undefined {
  const steps = (param ?? (code === 'already_exists' ? (names.has('slug') ? 'slug' : 'name') : '')).split('.');
  return steps.map((_, cut) => steps.slice(0, steps.length - cut).join('.')).find((name) => names.has(name));
}

/** What has changed in a form's thing since it was first read. */
function differences(before: FieldValues, after: FieldValues): string[] {
  const shown = (value: unknown): string | undefined => {
    const text =
      typeof value === 'boolean'
        ? value
          ? 'yes'
          : 'no'
        : [value].flat().every((one) => typeof one === 'string')
          ? [value].flat().join(', ')
          : undefined;
    return text !== undefined && text.length <= 100 ? text || 'nothing' : undefined;
  };
  return Object.keys(after).flatMap((name) => {
    if (JSON.stringify(before[name]) === JSON.stringify(after[name])) return [];
    const [label, from, to] = [name.replace(/_usd$/, '').replaceAll('_', ' '), shown(before[name]), shown(after[name])];
    return from === undefined || to === undefined ? `“${label}”` : `“${label}” from ${from} to ${to}`;
  });
}

function showFirstFault(form: HTMLElement | null): void {
  const field = form?.querySelector<HTMLElement>('[aria-invalid=true]');
  // Once React has done, so that a section can open at once.
  setTimeout(() => {
    field?.dispatchEvent(new Event(REVEAL, { bubbles: true }));
    field?.focus();
  });
}

/** The one way to change something that takes any input. */
export function Form<Values extends FieldValues, Result>(props: FormProps<Values, Result>): ReactNode {
  const { submit, also, grave, initial, send, condition, onStale, isUnsaved, empties, children } = props;
  const form = useForm<Values>({
    defaultValues: initial as DefaultValues<Values>,
    values: initial,
    resetOptions: { keepDirtyValues: true },
    reValidateMode: 'onSubmit',
    shouldFocusError: false,
  });
  const { write, isPending: isSending, isInDoubt } = useWriting();
  const [isReloading, setReloading] = useState(false);
  const [seenBefore, setSeenBefore] = useState<Values>();
  const isPending = isSending || isReloading;
  const [names] = useState(() => new Set<string>());
  const [problem, setProblem] = useState<{ text: string; isStale?: boolean }>();
  const [faultCount, setFaultCount] = useState(0);
  const [wasTypedIn, setTypedIn] = useState(false);
  const [isAlso, setAlso] = useState(false);
  const element = useRef<HTMLFormElement>(null);
  const values = form.watch();
  const isChanged = Object.keys(form.formState.dirtyFields).length > 0 || wasTypedIn;
  useUnsaved(
    isUnsaved
      ? isUnsaved(values) && 'What you have typed will be lost.'
      : isPending || isInDoubt
        ? 'It is not known yet whether this has been done.'
        : isChanged && 'What you have typed will be lost.',
  );
  const isInDialog = use(InDialog);
  useEffect(() => {
    if (isInDialog)
      element.current?.querySelector<HTMLElement>('input:not([type=hidden], [type=file]), textarea, select')?.focus();
  }, [isInDialog]);
  useEffect(() => showFirstFault(element.current), [faultCount]);

  const showFailure = (error: unknown): void => {
    const failure = error instanceof ApiFailure ? error : faultAt('', messageOf(error));
    const { param, message, status, code } = failure;
    const text = withTimes(param && message.startsWith(`${param}: `) ? message.slice(param.length + 2) : message);
    const field = fieldOf(failure, names);
    if (onStale && (status === 412 || code === 'not_waiting')) setProblem({ text: STALE, isStale: true });
    else if (field !== undefined) form.setError(field as Path<Values>, { message: text });
    else
      setProblem({
        text: param && text !== withTimes(message) ? `${words(param.replaceAll('.', ' '))}: ${text}` : text,
      });
    setFaultCount((count) => count + 1);
  };
  const onSubmit = async (event: SubmitEvent<HTMLFormElement>): Promise<void> => {
    event.preventDefault();
    if (isPending) return;
    const pressedAlso = event.nativeEvent.submitter?.getAttribute('name') === 'also';
    setProblem(undefined);
    if (!(await form.trigger())) {
      setFaultCount((count) => count + 1);
      return;
    }
    const sent = trimmed(form.getValues());
    setAlso(pressedAlso);
    try {
      const done = await write((api) => send(api, sent, pressedAlso), condition);
      if (!done) return;
      if (empties) form.setValue(empties, '' as never);
      props.onDone?.(done.result, sent);
    } catch (error) {
      showFailure(error);
    }
  };
  const reload = (): void => {
    setProblem(undefined);
    setReloading(true);
    setSeenBefore(initial);
    void onStale?.().finally(() => setReloading(false));
  };
  // A disabled button would lose the keyboard's place.
  const busy = { 'aria-disabled': isPending, 'data-disabled': isPending || undefined, 'data-once': true };
  return (
    <FormProvider {...form}>
      <FormState value={{ isPending, names }}>
        <form
          ref={element}
          noValidate
          aria-label={submit}
          aria-busy={isPending}
          onSubmit={(event) => void onSubmit(event)}
          onInput={() => setTypedIn(true)}
        >
          <Stack gap="sm">
            {typeof children === 'function' ? children(values) : children}
            {seenBefore && !isReloading && (
              <Text size="sm" c="var(--warn)" role="status" className="prose">
                They changed {differences(seenBefore, initial).join(', and ') || 'nothing that this form sets'}. What
                you have typed stays, and would replace theirs.
              </Text>
            )}
            {problem && <Problem>{problem.text}</Problem>}
            {problem?.isStale && (
              <div>
                <Button {...SMALL} onClick={reload}>
                  Load their change
                </Button>
              </div>
            )}
            {/* Enter presses the first in the document, which must be the main one. */}
            <Group style={{ flexDirection: 'row-reverse' }}>
              <Button
                type="submit"
                color={grave ? 'red' : undefined}
                {...busy}
                leftSection={isPending && !isAlso && <Loader size={14} />}
              >
                {submit}
              </Button>
              {also && (
                <Button
                  type="submit"
                  name="also"
                  variant="default"
                  {...busy}
                  leftSection={isPending && isAlso && <Loader size={14} />}
                >
                  {also}
                </Button>
              )}
              {props.buttons}
            </Group>
          </Stack>
        </form>
      </FormState>
    </FormProvider>
  );
}
