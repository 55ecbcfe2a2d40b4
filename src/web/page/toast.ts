import { formatPlace, InputError, messageOf } from '../../common/errors.js';
import type { Problem } from '../views.js';
import { byId, fill, h } from './dom.js';
import { Refusal, Stopped } from './engine-client.js';

const SHOWN_MS = 9000;
let timer: ReturnType<typeof setTimeout> | undefined;

export function toast(text: string, action?: { readonly label: string; act(): void }): void {
  const box = byId('toast');
  const close = (): void => box.replaceChildren();
  const onclick = (): void => {
    close();
    action?.act();
  };
  fill(box, h('p', {}, h('span', {}, text), h('button', { class: 'small', onclick }, action?.label ?? 'Dismiss')));
  clearTimeout(timer);
  timer = setTimeout(close, SHOWN_MS + 30 * text.length);
}

/** An error stays until it is dismissed, or another message comes. */
export function complain(error: unknown): void {
  toast(problemText(problemIn(error)));
  clearTimeout(timer);
}

export function problemText({ reason, file, ...place }: Problem): string {
  return file ? `${formatPlace({ file, ...place })}: ${reason}` : reason[0].toUpperCase() + reason.slice(1);
}

export function problemIn(error: unknown): Problem {
  if (error instanceof Refusal) return error.problem;
  return error instanceof InputError ? { reason: error.reason, ...error.place } : { reason: messageOf(error) };
}

/** Ends a user's action that may fail. Being stopped is no failure. */
export function reported(work: Promise<unknown>): void {
  work.catch((error) => error instanceof Stopped || complain(error));
}
