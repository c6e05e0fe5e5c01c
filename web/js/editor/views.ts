// A CodeMirror view for each of the files shown last. Steps go to and fro among a few headers, and
// showing a view that is already laid out costs far less than drawing a file anew.
import type { EditorState } from "@codemirror/state";
import { EditorView } from "@codemirror/view";

import { element } from "../dom";

const MOST_VIEWS = 16;

interface Framed {
  view: EditorView;
  frame: HTMLElement;
}

export class Views {
  /** The one shown last comes last. */
  private readonly recent = new Map<string, Framed>();
  /** What is left of the older ones, so that undo survives. */
  private readonly states = new Map<string, EditorState>();
  private shown: Framed;
  private shownName: string | undefined;

  constructor(private readonly parent: Element) {
    this.shown = this.create(undefined);
  }

  get current(): EditorView {
    return this.shown.view;
  }

  /** The state that a file was left in, if it has been shown. */
  stateOf(name: string): EditorState | undefined {
    return this.recent.get(name)?.view.state ?? this.states.get(name);
  }

  /** `firstState` is for a file that has not been shown. */
  show(name: string, firstState: () => EditorState): void {
    const old = this.shown;
    const hadFocus = old.view.hasFocus;
    if (this.shownName === undefined) destroy(old);
    else old.frame.classList.add("put-away");

    this.shown =
      this.recent.get(name) ??
      this.create(this.states.get(name) ?? firstState());
    this.shownName = name;
    this.shown.frame.classList.remove("put-away");
    this.states.delete(name);
    this.recent.delete(name);
    this.recent.set(name, this.shown);
    if (hadFocus) this.current.focus();
    this.dropOldest();
  }

  /** If the file is showing, its view stays until another takes its place. */
  forget(name: string): void {
    const framed = this.recent.get(name);
    if (framed === this.shown) this.shownName = undefined;
    else if (framed) destroy(framed);
    this.recent.delete(name);
    this.states.delete(name);
  }

  private create(state: EditorState | undefined): Framed {
    const frame = this.parent.appendChild(element("div", "editor-file"));
    return { frame, view: new EditorView({ parent: frame, state }) };
  }

  private dropOldest(): void {
    for (const [name, { view }] of this.recent) {
      if (this.recent.size <= MOST_VIEWS) return;
      this.forget(name);
      this.states.set(name, view.state);
    }
  }
}

function destroy({ view, frame }: Framed): void {
  view.destroy();
  frame.remove();
}
