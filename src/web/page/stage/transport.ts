// The controls of time, and the caption that says what has just happened.
import { byId, fill, h, set } from '../dom.js';
import { SLOWDOWNS } from '../player.js';
import type { Session } from '../session.js';

const MAX_MARKS = 200;

export function transport(session: Session): void {
  const { player } = session;
  const slider = byId<HTMLInputElement>('time');
  const speed = byId<HTMLSelectElement>('speed');
  const actions: Record<string, () => void> = {
    previous: () => player.skip(-1),
    back: () => player.step(-1),
    play: () => player.toggle(),
    forward: () => player.step(1),
    next: () => player.skip(1),
    clear: () => session.clearEvents(),
  };
  for (const [id, onclick] of Object.entries(actions)) set(byId(id), { onclick });
  const shortcuts = new Map([
    [',', actions.back],
    ['k', actions.play],
    ['.', actions.forward],
  ]);
  byId('stage').onkeydown = (event) => {
    if (event.target === speed || event.ctrlKey || event.metaKey || event.altKey) return;
    shortcuts.get(event.key)?.();
  };

  slider.oninput = () => player.seek(slider.valueAsNumber);
  slider.onkeydown = (event) => {
    if (event.key !== 'ArrowLeft' && event.key !== 'ArrowRight') return;
    event.preventDefault();
    player.step(event.key === 'ArrowLeft' ? -1 : 1);
  };
  fill(
    speed,
    SLOWDOWNS.map((value) => h('option', { value }, value === 1 ? 'Full speed' : `${value}× slower`)),
  );
  speed.onchange = () => player.setSlowdown(Number(speed.value));

  player.on('state', () => {
    set(byId('play'), { 'aria-label': player.isPlaying ? 'Pause' : 'Play', 'data-playing': player.isPlaying });
    speed.value = String(player.slowdown);
  });
  let captioned: unknown = null;
  const showTime = (): void => {
    const text = `${player.timeMs.toFixed(2)} ms`;
    set(slider, { max: player.durationMs, 'aria-valuetext': text }).value = String(player.timeMs);
    fill(byId('clock'), text);
    const entry = session.run?.result.timeline.findLast(({ atMs }) => atMs <= player.timeMs);
    if ((entry ?? session.run) === captioned) return;
    captioned = entry ?? session.run;
    const words = entry?.text ?? session.run?.description;
    set(fill(byId('caption'), entry && h('b', {}, `${entry.atMs.toFixed(2)} ms`), words), {
      title: words,
      'data-kind': entry?.kind,
    });
  };
  player.on('time', showTime);
  session.on('run', () => {
    const { timeline = [], durationMs = 1 } = session.run?.result ?? {};
    const marks = timeline
      .slice(0, MAX_MARKS)
      .reverse()
      .map(({ atMs, kind }) => {
        const mark = h('i', { 'data-kind': kind });
        mark.style.left = `${Math.min(100, (100 * atMs) / durationMs)}%`;
        return mark;
      });
    fill(byId('marks'), marks);
    showTime();
  });
}
