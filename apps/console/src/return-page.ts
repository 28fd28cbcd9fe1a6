// Single sign-on always ends on the first page. These bring a person back to the one that they had opened.
import { ROOT } from './api';

const KEY = 'sluice-return-page';

export function rememberPage(): void {
  if (!location.search.includes('refused=')) sessionStorage.setItem(KEY, location.pathname + location.search);
}

export function returnToPage(): void {
  const page = sessionStorage.getItem(KEY);
  if (location.search.includes('refused=')) return;
  sessionStorage.removeItem(KEY);
  if (page && location.pathname === `${ROOT}/console`) history.replaceState(null, '', page);
}
