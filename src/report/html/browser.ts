/// <reference lib="dom" />
/// <reference lib="dom.iterable" />
// This file runs in the page, not in Node: the time slider and the download buttons.

type Span = [from: number, to: number];

function element<Kind extends Element>(selector: string, within: ParentNode = document): Kind {
  return within.querySelector(selector) as Kind;
}

function download(figure: HTMLElement): void {
  const text = new XMLSerializer().serializeToString(element('svg', figure));
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([text], { type: 'image/svg+xml' }));
  link.download = `${figure.id}.svg`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10_000);
}

function startPlayer(slider: HTMLInputElement): void {
  const timed = [...document.querySelectorAll<SVGElement>('[data-spans]')].map((shape) => ({
    shape,
    spans: JSON.parse(shape.dataset.spans ?? '[]') as Span[],
  }));
  const rows = [...document.querySelectorAll<HTMLElement>('[data-at]')];
  const starts = timed.flatMap(({ spans }) => spans.map(([from]) => from));
  const moments = [...new Set([...starts, ...rows.map((row) => Number(row.dataset.at))])].sort((a, b) => a - b);

  const show = (time: number): void => {
    slider.value = String(time);
    element('#clock').textContent = element('#picture-time').textContent = `${time.toFixed(3)} ms`;
    const doing: string[] = [];
    for (const { shape, spans } of timed) {
      const visible = spans.some(([from, to]) => from <= time && time < to);
      shape.setAttribute('display', visible ? 'inline' : 'none');
      if (visible && shape.dataset.doing) doing.push(shape.dataset.doing);
    }
    element('#doing').textContent = doing.join(' · ') || 'Nothing is arriving.';
    for (const row of rows) row.classList.toggle('future', Number(row.dataset.at) > time);
  };
  const now = (): number => slider.valueAsNumber;
  slider.addEventListener('input', () => show(now()));
  element('#next').addEventListener('click', () =>
    show(moments.find((moment) => moment > now()) ?? Number(slider.max)),
  );
  element('#previous').addEventListener('click', () => show(moments.findLast((moment) => moment < now()) ?? 0));
  for (const row of rows) row.addEventListener('click', () => show(Number(row.dataset.at)));
  // Open on the network as the failure left it.
  const repair = rows.find((row) => row.dataset.kind === 'repaired');
  show(Math.round(0.98 * Number(repair?.dataset.at ?? slider.max)));
}

for (const figure of document.querySelectorAll('figure')) {
  element('.download', figure).addEventListener('click', () => download(figure));
}
const slider = document.querySelector<HTMLInputElement>('#time');
if (slider) startPlayer(slider);

export {};
