// Runs Python apart from the page, so that the page never freezes.

import type { FromWorker, Reply, ToWorker } from "./protocol";

type Bytes = Uint8Array<ArrayBuffer>;

/** The little of Pyodide's interface that is used here. */
interface Pyodide {
  FS: {
    mkdirTree(path: string): void;
    writeFile(path: string, content: Uint8Array): void;
    readFile(path: string): Bytes;
    unlink(path: string): void;
  };
  unpackArchive(content: Uint8Array, format: string, options: { extractDir: string }): void;
  runPython(code: string): string;
  pyimport(name: string): {
    Session(onProgress: (label: string, share: number) => void, loadTypst: () => void): Session;
  };
}

interface Session {
  answer(request: string): string;
}

// These are rough shares of the time that starting takes, for the progress bar.
const PYTHON_IS_LOADED = 0.35;
const WHEELS_ARE_UNPACKED = 0.6;

let engine: { pyodide: Pyodide; session: Session } | null = null;

function tell(message: FromWorker, transfer: Transferable[] = []): void {
  postMessage(message, { transfer });
}

function decoded(base64: string): Bytes {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let place = 0; place < text.length; place++) {
    bytes[place] = text.charCodeAt(place);
  }
  return bytes;
}

async function start(parts: Record<string, string>): Promise<void> {
  const part = (name: string): string => {
    const base64 = parts[name];
    if (base64 === undefined) {
      throw new Error(`The page has no part named ${name}.`);
    }
    return base64;
  };
  // Pyodide fetches its own files, so it is handed them from memory.
  globalThis.fetch = (address) => {
    const name = (address instanceof Request ? address.url : address.toString()).split("/").at(-1) ?? "";
    const headers = { "Content-Type": "application/wasm" };
    return Promise.resolve(new Response(decoded(part(name)), { headers }));
  };
  const module = (name: string): Promise<unknown> => import(`data:text/javascript;base64,${part(name)}`);
  const loader = (await module("pyodide.mjs")) as { loadPyodide(options: object): Promise<Pyodide> };
  const runtime = (await module("pyodide.asm.mjs")) as { default: unknown };
  const pyodide = await loader.loadPyodide({
    indexURL: "file:///parts/",
    lockFileContents: atob(part("pyodide-lock.json")),
    createPyodideModule: runtime.default,
  });
  tell({ type: "progress", label: "", share: PYTHON_IS_LOADED });

  const extractDir = pyodide.runPython("import site; site.getsitepackages()[0]");
  const unpack = (wheel: string) => pyodide.unpackArchive(decoded(part(wheel)), "wheel", { extractDir });
  const wheels = Object.keys(parts).filter((name) => name.endsWith(".whl"));
  let typstWheel = wheels.find((name) => name.startsWith("typst-"));
  wheels.filter((name) => name !== typstWheel).forEach(unpack);
  const loadTypst = () => {
    if (typstWheel) {
      unpack(typstWheel);
      pyodide.runPython("import importlib; importlib.invalidate_caches()");
      typstWheel = undefined;
    }
  };
  tell({ type: "progress", label: "", share: WHEELS_ARE_UNPACKED });

  const onProgress = (label: string, share: number) => tell({ type: "progress", label, share });
  engine = { pyodide, session: pyodide.pyimport("xlpension._page.session").Session(onProgress, loadTypst) };
  tell({ type: "ready" });
}

function answer({ request, newFiles, oldFiles }: ToWorker & { type: "ask" }): void {
  if (!engine) {
    throw new Error("The engine has not started.");
  }
  const { FS } = engine.pyodide;
  for (const path of oldFiles) {
    FS.unlink(path);
  }
  for (const [path, content] of Object.entries(newFiles)) {
    FS.mkdirTree(path.slice(0, path.lastIndexOf("/")));
    FS.writeFile(path, new Uint8Array(content));
  }
  const reply = JSON.parse(engine.session.answer(JSON.stringify(request))) as Reply;
  if (reply.file) {
    const content = FS.readFile(reply.file.path).buffer;
    FS.unlink(reply.file.path);
    tell({ type: "reply", reply, content }, [content]);
  } else {
    tell({ type: "reply", reply, content: null });
  }
}

onmessage = async ({ data }: MessageEvent<ToWorker>) => {
  try {
    if (data.type === "start") {
      await start(data.parts);
    } else {
      answer(data);
    }
  } catch (error) {
    console.error(error);
    tell({ type: "failure", detail: String(error) });
  }
};
