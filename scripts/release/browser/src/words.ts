// The few words that are needed before the engine has started. They stand in the Python package too.

import frame from "../../../../xlpension/_page/frame.json";

export const words = frame;

/** The sentence, with its {file} and the page's limits filled in. */
export function filledIn(sentence: string, file = ""): string {
  const values: Record<string, string> = {
    file,
    megabytes: String(words.mostMegabytes),
    rows: words.mostRows.toLocaleString("en"),
  };
  return sentence.replace(/\{(\w+)\}/g, (_, name: string) => values[name] ?? "");
}
