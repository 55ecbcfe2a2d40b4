// The sentence above the network: what the terminal would print, and how that differs from the last run.
import { isSameWork } from '../../workspace.js';
import { byId, fill, h, set } from '../dom.js';
import type { Reveal } from '../panels/files.js';
import type { Run, Session } from '../session.js';
import { problemText } from '../toast.js';

const LONG_HEADLINE = 36;

export function verdict(session: Session, reveal: Reveal): void {
  const say = (headline: string, tone: string, detail: Node | string, change = ''): void => {
    set(byId('verdict'), { 'data-tone': tone, 'data-long': headline.length > LONG_HEADLINE });
    for (const [id, text] of [
      ['headline', headline],
      ['change', change],
    ])
      if (byId(id).textContent !== text) fill(byId(id), text);
    fill(byId('detail'), detail);
  };
  session.on(['status', 'edited'], () => {
    const { status, run, lastRun, workspace } = session;
    if (status.kind === 'running') say('Running…', 'busy', status.text);
    else if (status.kind === 'stopped') say('Stopped', 'plain', status.text);
    else if (status.kind === 'failed') {
      const { file, line, column } = status.problem;
      const text = problemText(status.problem);
      const onclick = (): void => reveal(file!, line, column);
      say('This could not run', 'bad', file ? h('button', { class: 'as-link', onclick }, text) : text);
    } else if (run) {
      const change = isSameWork(run.workspace, workspace)
        ? lastRun && difference(lastRun, run)
        : 'edited since; press Run';
      say(run.headline.text, run.headline.tone, run.headline.detail, change);
    }
  });
}

function difference(before: Run, after: Run): string {
  const [was, is] = [before.result.switchoverMs, after.result.switchoverMs];
  const lostIn = ({ flows }: Run): number => flows.reduce((sum, { lost }) => sum + lost, 0);
  if (was !== null && is !== null && was !== is)
    return `${Number(Math.abs(is - was).toFixed(3))} ms ${is < was ? 'less' : 'more'} than the last run`;
  if (was !== is) return `last run: ${was === null ? 'no switchover' : `${was} ms`}`;
  if (lostIn(before) !== lostIn(after)) return `last run: ${lostIn(before)} lost`;
  return String(before.figures.slice(1)) === String(after.figures.slice(1))
    ? 'same as the last run'
    : 'same loss as the last run';
}
