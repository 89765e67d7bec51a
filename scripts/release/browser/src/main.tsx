import { render } from "preact";
import { Page } from "./frame";
import { store } from "./store";

const root = document.getElementById("page") ?? document.body;
store.onChange = () => render(<Page />, root);
store.onChange();

// The engine's parts follow this script in the file, so they are there only once the browser has read it all.
document.addEventListener("DOMContentLoaded", () => store.start());

addEventListener("beforeunload", (event) => {
  if (store.isUnsaved) {
    event.preventDefault();
  }
});

// A file that is dropped beside a slot would otherwise take the page's place, and the work would be lost.
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  const files = [...(event.dataTransfer?.files ?? [])];
  if (files.length && !event.defaultPrevented) {
    event.preventDefault();
    if (store.step === "members") {
      void store.choose("members", files);
    }
  }
});
