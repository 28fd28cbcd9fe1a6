import { useLocation, useNavigate, useSearchParams } from 'react-router';

export type Filters = Record<string, string | undefined>;

/** A list's place is in a parameter that ends like this, once for each page that came before. */
export const PAGE = 'after';

interface Address {
  params: URLSearchParams;
  filters: Filters;
  /** Changes what is listed, and so goes back to the first page. */
  filter: (changes: Filters) => void;
  /** The same, as a step from which the browser's Back returns. */
  step: (changes: Filters) => void;
  /** Changes what is open, and keeps the page. */
  show: (changes: Record<string, string[]>, options?: { isStep: boolean }) => void;
  /** Undoes the step that opened the first of these, so that Back does not open it again. */
  hide: (...names: string[]) => void;
}

/** The address is a page's only state, so that a view can be bookmarked or sent to someone, and no box can disagree with it. */
export function useAddress(): Address {
  const [params] = useSearchParams();
  const navigate = useNavigate();
  const opened = (useLocation().state as { opened?: string } | null)?.opened;
  const go = (edit: (next: URLSearchParams) => void, replace: boolean, state?: object): void => {
    const next = new URLSearchParams(location.search);
    edit(next);
    void navigate({ search: next.toString() }, { replace, state, preventScrollReset: true });
  };
  const change = (changes: Filters) => (next: URLSearchParams) => {
    for (const name of [...next.keys()]) if (name.endsWith(PAGE)) next.delete(name);
    for (const [name, value] of Object.entries(changes))
      if (value) next.set(name, value);
      else next.delete(name);
  };
  return {
    params,
    filters: Object.fromEntries(params),
    filter: (changes) => go(change(changes), true),
    step: (changes) => go(change(changes), false),
    show(changes, options) {
      const edit = (next: URLSearchParams): void => {
        for (const [name, values] of Object.entries(changes)) {
          next.delete(name);
          for (const value of values) next.append(name, value);
        }
      };
      go(edit, !options?.isStep, { opened: options?.isStep ? Object.keys(changes)[0] : opened });
    },
    hide(...names) {
      if (opened === names[0]) void navigate(-1);
      else go((next) => names.forEach((name) => next.delete(name)), true);
    },
  };
}
