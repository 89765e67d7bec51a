// Holds the user's work and the engine's last view of it, and decides when to ask the engine again.

import { Engine, type HeldFile } from "./engine";
import type { EntryChanges, FromWorker, Remarks, Reply, View } from "./protocol";
import { filledIn, words } from "./words";

const REFRESH = "";
const FINISH = "finish";
export const EXAMPLE = "example";
export const SAVE = "save";
// A download's address must outlive the click that starts it.
const MILLISECONDS_TO_DOWNLOAD = 60_000;

/** A request that the engine is working on, with the counts of changes when it was sent. */
interface Asked {
  action: string;
  changes: number;
  changesToFigures: number;
}

class Store {
  entries: Record<string, string> = {};
  files: Record<string, HeldFile[]> = {};
  view: View | null = null;
  step = "members";
  message: Remarks | null = null;
  progress: { label: string; share: number } | null = { label: words.starting, share: 0 };
  onChange = () => {};

  private engine: Engine | null = null;
  private isReady = false;
  private asked: Asked | null = null;
  private waiting: string | null = REFRESH;
  private filesChosen = 0;
  private changes = 0;
  private changesToFigures = 0;
  private changesSent = 0;
  private shown = { changes: 0, changesToFigures: 0 };

  get isOutOfDate(): boolean {
    return this.shown.changesToFigures !== this.changesToFigures;
  }

  get isUnsaved(): boolean {
    return this.shown.changes !== this.changes || (this.view?.is_unsaved ?? false);
  }

  get isWorking(): boolean {
    return this.asked !== null;
  }

  /** Whether a button's work is in hand, or is waiting its turn. */
  get isActing(): boolean {
    return [this.asked?.action, this.waiting].some((action) => action && action !== FINISH);
  }

  start(label = words.starting): void {
    this.engine?.stop();
    this.isReady = false;
    this.asked = null;
    this.progress = { label, share: 0 };
    this.engine = new Engine((message) => this.hear(message));
    this.onChange();
  }

  goTo(step: string): void {
    this.step = step;
    this.forgetGoodNews();
    this.onChange();
  }

  /** Keep what has been typed. The engine is not asked until `refresh`. */
  enter(changes: EntryChanges, movesFigures: boolean): void {
    this.merge(changes);
    this.count(movesFigures);
  }

  finishTyping(): void {
    if (this.changes !== this.changesSent) {
      this.refresh();
    }
  }

  refresh(): void {
    this.waiting ||= REFRESH;
    this.askNext();
  }

  act(action: string): void {
    this.message = null;
    this.waiting = action;
    this.askNext();
  }

  cancel(): void {
    this.abandonWork();
    this.say("note", words.cancelled);
    this.start(words.restarting);
  }

  dismiss(): void {
    this.message = null;
    this.onChange();
  }

  /** The file's bytes are read now, so that a later change to it on the disk cannot reach a figure unseen. */
  async choose(slot: string, chosen: File[], addsToOthers = false): Promise<void> {
    const held = [];
    for (const file of chosen) {
      if (file.size > words.mostMegabytes * 1e6) {
        return this.say("problem", filledIn(words.fileTooLarge, file.name));
      }
      try {
        held.push(this.hold(file.name, await file.arrayBuffer()));
      } catch {
        return this.say("problem", filledIn(words.fileUnreadable, file.name));
      }
    }
    if (held.length) {
      if (this.waiting === EXAMPLE) {
        // The made-up fund must not take the place of a file that was chosen after it was asked for.
        this.waiting = null;
      }
      this.message = null;
      this.put(slot, addsToOthers ? [...(this.files[slot] ?? []), ...held] : held.slice(0, 1));
    }
  }

  put(slot: string, held: HeldFile[]): void {
    this.files[slot] = held;
    this.count(true);
    this.refresh();
  }

  private hold(name: string, content: ArrayBuffer): HeldFile {
    this.filesChosen += 1;
    return { name, path: `/files/${this.filesChosen}/${name}`, content };
  }

  private merge(changes: EntryChanges): void {
    for (const [key, text] of Object.entries(changes)) {
      if (text === null) {
        delete this.entries[key];
      } else {
        this.entries[key] = text;
      }
    }
  }

  private count(movesFigures: boolean): void {
    this.forgetGoodNews();
    this.changes += 1;
    if (movesFigures) {
      this.changesToFigures += 1;
    }
    this.onChange();
  }

  /** A warning or a problem stays until the user closes it, or presses another button. */
  private forgetGoodNews(): void {
    if (this.message?.tone === "done") {
      this.message = null;
    }
  }

  private say(tone: Remarks["tone"], heading: string, lines: string[] = []): void {
    this.message = { kind: "Remarks", tone, heading, lines };
    this.onChange();
  }

  private askNext(): void {
    if (this.engine && this.isReady && !this.asked && this.waiting !== null) {
      this.asked = { action: this.waiting, changes: this.changes, changesToFigures: this.changesToFigures };
      this.changesSent = this.changes;
      this.waiting = null;
      this.progress = { label: words.working, share: 0 };
      this.engine.ask(this.entries, this.files, this.asked.action);
    }
    this.onChange();
  }

  /** Figures that were still being worked out will not come now, so the view must be asked for again. */
  private abandonWork(): void {
    this.waiting = null;
    if (this.view && !this.view.is_finished) {
      this.changesToFigures += 1;
    }
  }

  private hear(message: FromWorker): void {
    switch (message.type) {
      case "progress":
        this.progress = { label: message.label || (this.progress?.label ?? ""), share: message.share };
        break;
      case "ready":
        this.isReady = true;
        this.progress = null;
        break;
      case "reply":
        this.take(message.reply, message.content);
        break;
      case "failure":
        this.fail(message.detail);
        break;
    }
    this.askNext();
  }

  private take(reply: Reply, content: ArrayBuffer | null): void {
    const asked = this.asked;
    if (!asked) {
      return;
    }
    this.asked = null;
    this.progress = null;
    this.view = { ...reply.view, steps: { ...this.view?.steps, ...reply.view.steps } };
    this.shown = asked;
    if (reply.file && this.isOutOfDate) {
      return this.say("warning", words.changedMeanwhile);
    }
    this.merge(reply.entries);
    this.message = reply.message ?? this.message;
    if (reply.file?.slot && content) {
      this.put(reply.file.slot, [this.hold(reply.file.name, content)]);
    } else if (reply.file && content) {
      download(reply.file.name, content);
    }
    if (!reply.view.is_finished && !this.isOutOfDate && !this.asked) {
      // This brings the view up to date too, so it can take the place of a refresh.
      this.waiting ||= FINISH;
    }
  }

  private fail(detail: string): void {
    // The last line of Python's traceback names the error.
    const lastLine = detail.trim().split("\n").slice(-1);
    if (this.isReady) {
      this.abandonWork();
      this.say("problem", words.failed, lastLine);
      this.start(words.restarting);
    } else {
      this.progress = null;
      this.say("problem", words.didNotStart, lastLine);
    }
  }
}

function download(name: string, content: ArrayBuffer): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), MILLISECONDS_TO_DOWNLOAD);
}

export const store = new Store();
