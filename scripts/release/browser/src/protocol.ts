// What passes between the page and the engine. xlpension/_page/blocks.py explains each block.

export type EntryChanges = Record<string, string | null>;

export interface Field {
  kind: "Field";
  key: string;
  label: string;
  value: string;
  options: { value: string; label: string }[];
  if_blank: string;
  name: string;
  help: string;
  note: string;
  errors: string[];
  moves_figures: boolean;
}

export interface FileSlot {
  kind: "FileSlot";
  slot: string;
  label: string;
  help: string;
  takes_several: boolean;
  errors: string[];
}

export interface Button {
  kind: "Button";
  action: string;
  label: string;
  help: string;
  is_main: boolean;
  is_available: boolean;
}

export interface Shortcut {
  kind: "Shortcut";
  label: string;
  entries: EntryChanges;
  about: string;
  moves_figures: boolean;
}

export interface StepLink {
  kind: "StepLink";
  step: string;
  label: string;
}

export interface Remarks {
  kind: "Remarks";
  tone: "problem" | "warning" | "note" | "done";
  heading: string;
  lines: string[];
}

export interface Listing {
  kind: "Listing";
  caption: string;
  headings: string[];
  rows: { key: string; cells: (string | Block)[] }[];
  figure_columns: number[];
  shows_figures: boolean;
}

export interface Group {
  kind: "Group";
  heading: string;
  blocks: Block[];
  layout: "down" | "columns" | "across" | "charts";
  is_folded: boolean;
  status: string;
  has_errors: boolean;
}

// xlpension/_pdf/blocks.py explains these.

export interface Text {
  kind: "Text";
  text: string;
  style: string;
}

export interface Tile {
  kind: "Tile";
  heading: string;
  figure: string;
  text: string;
}

export interface Mark {
  value: number;
  text: string;
}

export interface Axis {
  label: string;
  ticks: Mark[];
}

export interface Curve {
  kind: "Curve";
  title: string;
  points: [number, number][];
  marked: [number, number, string];
  x: Axis;
  y: Axis;
}

export interface Dots {
  kind: "Dots";
  title: string;
  legend: string[];
  rows: [string, Mark[]][];
  axis: Axis;
  line: Mark;
}

export type Block =
  Text | Tile | Curve | Dots | Field | FileSlot | Button | Shortcut | StepLink | Remarks | Listing | Group;

/** A step that is left out of `steps` has not changed. */
export interface View {
  headline: Block[];
  notices: Block[];
  steps: Record<string, { blocks: Block[]; status: string; needs_attention: boolean }>;
  is_finished: boolean;
  is_unsaved: boolean;
}

/** `files` has the paths in each slot. An empty `action` only asks for the view. */
export interface Request {
  entries: Record<string, string>;
  files: Record<string, string[]>;
  action: string;
}

/** A `file` with no slot is a download. */
export interface Reply {
  view: View;
  entries: EntryChanges;
  file: { name: string; path: string; slot: string } | null;
  message: Remarks | null;
}

/** Each part is a file in Base64, by its name. `newFiles` are those that the worker has not had yet. */
export type ToWorker =
  | { type: "start"; parts: Record<string, string> }
  | { type: "ask"; request: Request; newFiles: Record<string, ArrayBuffer>; oldFiles: string[] };

export type FromWorker =
  | { type: "progress"; label: string; share: number }
  | { type: "ready" }
  | { type: "reply"; reply: Reply; content: ArrayBuffer | null }
  | { type: "failure"; detail: string };
