// One packet's trace, step by step, above the P4 with the step's line lit.
import type { SentPacket, StepView, TraceView } from '../../views.js';
import { byId, fill, h, keepInView, set, shortened } from '../dom.js';
import { Editor } from '../editor.js';
import { indexAfterKey, type Tabs } from '../frame.js';
import type { Session } from '../session.js';
import { reported, toast } from '../toast.js';
import type { Reveal } from './files.js';

export function packetPanel(session: Session, tabs: Tabs, reveal: Reveal): void {
  const body = h('div', { class: 'trace' });
  const stepper = new Stepper(session, reveal);
  fill(byId('panel-packet'), chooser(session), body);
  const say = (text: string): void => void fill(body, h('p', { class: 'quiet padded' }, text));

  session.on('run', () =>
    say('Click a packet in the network, or in the strip below it, to follow it through the P4 program.'),
  );
  session.on('packet', () => {
    const { run, packet } = session;
    if (!run || !packet) return;
    tabs.show('packet');
    say('Tracing…');
    const shown = session.runner.call('trace', run.workspace, packet).then((trace) => {
      if (packet !== session.packet) return;
      const title = `Packet ${packet.sequence} of ${run.flows[packet.flow].name}`;
      const outcomes = trace.outcomes
        .slice(0, 4)
        .map(({ text, isGood }, index) => [
          index > 0 && '; ',
          h('span', { 'data-tone': isGood ? 'good' : 'bad' }, text),
        ]);
      fill(body, h('p', { class: 'outcome' }, h('b', {}, title), ': ', outcomes), stepper.elements);
      stepper.load(trace);
    });
    reported(shown);
  });
}

/** Picks a packet without the pointer. */
function chooser(session: Session): HTMLElement {
  const flows = h('select', { 'aria-label': 'Flow', class: 'grows' });
  session.on('run', () =>
    fill(
      flows,
      session.run?.flows.map(({ name }, value) => h('option', { value }, shortened(name, 30))),
    ),
  );
  session.on('packet', () => (flows.value = String(session.packet?.flow)));
  const button = (label: string, isWanted: (packet: SentPacket) => boolean, none: string): HTMLElement => {
    const onclick = (): void => {
      const { run, player, packet: current } = session;
      const wanted =
        run?.recording.packets.filter((packet) => packet.flow === Number(flows.value) && isWanted(packet)) ?? [];
      const fromMs =
        current && current.flow === Number(flows.value) && !player.isPlaying && isNear(current, player.timeMs)
          ? current.sentMs + 1e-6
          : player.timeMs;
      const next = wanted.find(({ sentMs }) => sentMs >= fromMs) ?? wanted[0];
      if (!next) return toast(none);
      session.selectPacket(next);
      player.seek(next.sentMs);
    };
    return h('button', { class: 'small', onclick }, label);
  };
  /** Stepping through a trace moves the time on, yet "next" still means the packet after the traced one. */
  const isNear = ({ sentMs }: SentPacket, timeMs: number): boolean =>
    timeMs >= sentMs && timeMs - sentMs < 32 * session.run!.recording.hopMs;
  return h(
    'div',
    { class: 'bar' },
    flows,
    button('Next packet', () => true, 'This flow sent nothing.'),
    button('Next lost packet', ({ fate }) => fate === 'lost', 'No packet of this flow that is drawn was lost.'),
  );
}

class Stepper {
  private readonly hops = h('div', { class: 'hops', role: 'group', 'aria-label': 'Hops' });
  private readonly list = h('ol', { class: 'steps', 'aria-label': 'Steps' });
  private readonly place = h('button', { class: 'as-link', title: 'Edit this line' });
  private readonly everyStep = h('input', { type: 'checkbox' });
  private readonly code = new Editor();
  readonly elements: HTMLElement[];
  private trace!: TraceView;
  private hop = 0;
  private step = 0;

  constructor(
    private readonly session: Session,
    private readonly reveal: Reveal,
  ) {
    const bar = h(
      'div',
      { class: 'bar' },
      h('button', { class: 'small', onclick: () => this.move(-1) }, 'Previous step'),
      h('button', { class: 'small primary', onclick: () => this.move(1) }, 'Next step'),
      h('label', {}, this.everyStep, ' Every step'),
      h('span', { class: 'gap' }),
      this.place,
    );
    this.elements = [this.hops, this.list, bar, this.code.element];
    this.everyStep.onchange = () => this.showHop(this.hop);
    this.list.onkeydown = (event) => {
      const index = indexAfterKey(event, this.step, this.steps().length);
      if (index !== undefined) this.showStep(index).focus();
    };
  }

  /** Opens on the hop that the packet last left, so that the picture stays as it was. */
  load(trace: TraceView): void {
    this.trace = trace;
    this.code.forget();
    fill(
      this.hops,
      trace.hops.map(({ name }, index) =>
        h('button', { class: 'small', onclick: () => this.goToHop(index) }, shortened(name, 16)),
      ),
    );
    if (trace.hops.length === 0) return void fill(this.list);
    const { timeMs } = this.session.player;
    const hop = trace.hops.findLastIndex((_, index) => this.drawnAt(index) <= timeMs + 1e-6);
    if (hop < 0) this.goToHop(0);
    else this.showHop(hop);
  }

  private steps(): StepView[] {
    return this.trace.hops[this.hop].steps.filter(({ isMinor }) => this.everyStep.checked || !isMinor);
  }

  /** When the picture has the packet reach a hop, which is later than in the run where short hops are stretched. */
  private drawnAt(hop: number): number {
    const { run, packet, map } = this.session;
    const { hops } = this.trace;
    if (hop === 0 || !run || !packet || !map) return hops[hop].atMs;
    const index = run.recording.packets.indexOf(packet);
    const arrivals = run.recording.crossings.filter(
      (each) => each.packet === index && each.hasArrived && map.arcs[each.arc].to === hops[hop].node,
    );
    const earlierVisits = hops.slice(1, hop).filter(({ node }) => node === hops[hop].node).length;
    return arrivals[earlierVisits]?.endMs ?? hops[hop].atMs;
  }

  private goToHop(hop: number): void {
    this.showHop(hop);
    // A moment after, when the packet has left with its new labels.
    this.session.player.pauseAt(this.drawnAt(hop) + this.session.run!.recording.hopMs / 4);
  }

  private move(direction: 1 | -1): void {
    const step = this.step + direction;
    if (step >= 0 && step < this.steps().length) return void this.showStep(step);
    if (!this.trace.hops[this.hop + direction]) return;
    this.goToHop(this.hop + direction);
    this.showStep(direction > 0 ? 0 : this.steps().length - 1);
  }

  private showHop(hop: number): void {
    this.hop = hop;
    [...this.hops.children].forEach((button, index) => set(button, { 'aria-pressed': String(index === hop) }));
    keepInView(this.hops, this.hops.children[hop] as HTMLElement);
    const items = this.steps().map(({ label, text, entry, tone }, index) =>
      h(
        'li',
        {},
        h(
          'button',
          { onclick: () => this.showStep(index) },
          h('b', { 'data-tone': tone }, label),
          h('span', {}, text, entry && h('mark', {}, `entry: ${entry}`)),
        ),
      ),
    );
    fill(this.list, items);
    // The entry that decided the packet's way is usually the one that says most.
    const steps = this.steps();
    const weights = steps.map(({ label, entry = '' }) => (label === 'drop' ? Infinity : entry.split('=').length));
    this.showStep(weights.indexOf(Math.max(...weights)));
  }

  private showStep(step: number): HTMLElement {
    this.step = step;
    const buttons = [...this.list.querySelectorAll('button')];
    buttons.forEach((button, index) =>
      set(button, { 'aria-current': index === step && 'step', tabindex: index === step ? 0 : -1 }),
    );
    keepInView(this.list, buttons[step]);

    const steps = this.steps();
    const own = steps[step].at;
    const at = own ?? (steps.slice(0, step).findLast((each) => each.at) ?? steps.find((each) => each.at))?.at;
    set(this.code.element, { 'data-lit': own !== undefined });
    set(fill(this.place, own && `${own.file.replace(/^.*\//, '')}:${own.line}`), { hidden: !own }).onclick = () =>
      own && this.reveal(own.file, own.line);
    if (at) {
      this.code.show(at.file, this.trace.sources.get(at.file) ?? '');
      this.code.goTo(at.line);
    }
    return buttons[step];
  }
}
