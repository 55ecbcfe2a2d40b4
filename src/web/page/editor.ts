// CodeMirror, for editing a file or for showing one with a line lit.
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { yaml } from '@codemirror/lang-yaml';
import { bracketMatching, HighlightStyle, indentOnInput, indentUnit, syntaxHighlighting } from '@codemirror/language';
import { lintGutter, setDiagnostics } from '@codemirror/lint';
import { search, searchKeymap } from '@codemirror/search';
import { EditorState, type Extension } from '@codemirror/state';
import { EditorView, highlightActiveLine, highlightActiveLineGutter, keymap, lineNumbers } from '@codemirror/view';
import type { Problem } from '../views.js';
import { clamp, h } from './dom.js';
import { TOKEN_KINDS } from './highlight.js';
import { p4Language } from './p4-language.js';

const COLOURS = HighlightStyle.define(
  TOKEN_KINDS.map((kind) => ({ tag: kind.tag, color: `var(--code-${kind.class})` })),
);

const THEME = EditorView.theme({
  '&': { height: '100%', fontSize: '13px', color: 'var(--ink)', backgroundColor: 'var(--paper)' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { fontFamily: 'var(--mono)', lineHeight: '1.55' },
  '.cm-content': { caretColor: 'var(--ink)' },
  '.cm-gutters': { backgroundColor: 'var(--paper)', color: 'var(--quiet)', border: 'none' },
  '.cm-activeLine, .cm-activeLineGutter': { backgroundColor: 'var(--active-line)' },
  '.cm-tooltip, .cm-panels': { backgroundColor: 'var(--wash)', color: 'var(--ink)', borderColor: 'var(--line)' },
  '.cm-textfield, .cm-button': { background: 'var(--paper)', color: 'var(--ink)' },
  '.cm-panel.cm-search [name=close]': { color: 'var(--ink)' },
  // CodeMirror's own marks are data: images, which the page's policy forbids.
  '.cm-lintRange-error': { background: 'var(--bad-wash)', textDecoration: 'underline wavy var(--bad)' },
  '.cm-lint-marker-error': { content: 'normal', margin: '3px 0', borderRadius: '50%', background: 'var(--bad)' },
});

export class Editor {
  readonly element = h('div', { class: 'editor' });
  private view: EditorView | undefined;
  private path = '';
  /** Each file keeps its cursor and its undo history. */
  private readonly states = new Map<string, EditorState>();
  private isFollowing = false;

  /** With no `onEdit` it only shows. */
  constructor(private readonly onEdit?: (path: string, text: string) => void) {}

  show(path: string, text: string): void {
    // In a shadow root its styles need no <style> element, which the page's policy forbids.
    this.view ??= new EditorView({ parent: this.element.attachShadow({ mode: 'open' }) });
    const { view } = this;
    if (path !== this.path) {
      if (this.path) this.states.set(this.path, view.state);
      view.setState(this.states.get(path) ?? EditorState.create({ doc: text, extensions: this.extensionsFor(path) }));
      view.scrollDOM.scrollTop = 0;
      this.path = path;
    }
    const shown = view.state.doc.toString();
    if (shown === text) return;
    // Only what differs is replaced, so that the cursor stays and Undo can take the change back.
    let [from, after] = [0, 0];
    const shorter = Math.min(shown.length, text.length);
    while (from < shorter && shown[from] === text[from]) from++;
    while (after < shorter - from && shown.at(-1 - after) === text.at(-1 - after)) after++;
    this.isFollowing = true;
    view.dispatch({ changes: { from, to: shown.length - after, insert: text.slice(from, text.length - after) } });
    this.isFollowing = false;
  }

  forget(): void {
    this.states.clear();
    this.path = '';
  }

  goTo(line: number, column = 1): void {
    const { view } = this;
    if (!view) return;
    const anchor = this.offsetOf(line, column);
    view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: 'center' }) });
    if (this.onEdit) view.focus();
  }

  /** Underlines the word at the problem's place, if that is in the file on show. */
  mark(problem: Problem | undefined): void {
    const { view } = this;
    if (!view) return;
    const diagnostics = [];
    if (problem?.file === this.path && problem.line !== undefined) {
      const from = this.offsetOf(problem.line, problem.column ?? 1);
      const [word = ''] = /^[\w.-]+|^\S/.exec(view.state.sliceDoc(from, view.state.doc.lineAt(from).to)) ?? [];
      diagnostics.push({ from, to: from + word.length, severity: 'error' as const, message: problem.reason });
    }
    view.dispatch(setDiagnostics(view.state, diagnostics));
  }

  private offsetOf(line: number, column: number): number {
    const { doc } = this.view!.state;
    const { from, to } = doc.line(clamp(line, 1, doc.lines));
    return clamp(from + column - 1, from, to);
  }

  private extensionsFor(path: string): Extension {
    const isP4 = /\.p4$/i.test(path);
    const { onEdit } = this;
    const common = [
      THEME,
      lineNumbers(),
      highlightActiveLine(),
      highlightActiveLineGutter(),
      syntaxHighlighting(COLOURS),
      isP4 ? p4Language : /\.(ya?ml|json)$/i.test(path) ? yaml() : [],

      EditorView.contentAttributes.of({ 'aria-label': path, tabindex: '0' }),
    ];
    if (!onEdit) return [common, EditorState.readOnly.of(true), EditorView.editable.of(false)];
    return [
      common,

      history(),
      lintGutter(),
      bracketMatching(),
      indentOnInput(),
      indentUnit.of(isP4 ? '    ' : '  '),
      search(),
      keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap]),
      EditorView.updateListener.of(({ docChanged, state }) => {
        if (docChanged && !this.isFollowing) onEdit(path, state.doc.toString());
      }),
    ];
  }
}
