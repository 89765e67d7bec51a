// Starts the worker, and passes it one request at a time.

import type { FromWorker, Request, ToWorker } from "./protocol";

/** A file that the user chose. Its `path` is where the engine finds it, and no other file has had it. */
export interface HeldFile {
  name: string;
  path: string;
  content: ArrayBuffer;
}

/** The parts that the build put into the page, each in Base64 and by its name. */
export function parts(): Record<string, string> {
  const found: Record<string, string> = {};
  // A long part comes in several pieces, so that the browser can draw between them.
  for (const piece of document.querySelectorAll<HTMLElement>("script[data-part]")) {
    const name = piece.dataset.part ?? "";
    found[name] = (found[name] ?? "") + piece.textContent;
  }
  return found;
}

export class Engine {
  private readonly worker: Worker;
  private pathsSent = new Set<string>();

  constructor(listener: (message: FromWorker) => void) {
    const { "worker.js": code, ...others } = parts();
    // From file://, a module worker starts from a data: address, and not from a blob: one.
    this.worker = new Worker(`data:text/javascript;base64,${code}`, { type: "module" });
    this.worker.onmessage = ({ data }: MessageEvent<FromWorker>) => listener(data);
    this.worker.onerror = (event) => listener({ type: "failure", detail: event.message });
    this.send({ type: "start", parts: others });
  }

  ask(entries: Request["entries"], slots: Record<string, HeldFile[]>, action: string): void {
    const files: Request["files"] = {};
    const newFiles: Record<string, ArrayBuffer> = {};
    for (const [slot, held] of Object.entries(slots)) {
      files[slot] = held.map((file) => file.path);
      for (const file of held.filter((file) => !this.pathsSent.has(file.path))) {
        newFiles[file.path] = file.content;
      }
    }
    const paths = new Set(Object.values(files).flat());
    const oldFiles = [...this.pathsSent].filter((path) => !paths.has(path));
    this.pathsSent = paths;
    this.send({ type: "ask", request: { entries, files, action }, newFiles, oldFiles });
  }

  /** A page on file:// cannot interrupt Python, so the only way to stop its work is to end the worker. */
  stop(): void {
    this.worker.onmessage = null;
    this.worker.terminate();
  }

  private send(message: ToWorker): void {
    this.worker.postMessage(message);
  }
}
