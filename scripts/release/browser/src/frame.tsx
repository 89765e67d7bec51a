// All that stands around the engine's blocks. It is drawn before the engine has started.

import type { ComponentChild } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { Blocks, RemarksView } from "./blocks";
import { parts } from "./engine";
import { FileSlotView } from "./inputs";
import { EXAMPLE, SAVE, store } from "./store";
import { filledIn, words } from "./words";

const STEPS = Object.entries(words.steps);

export function Page() {
  const view = store.view;
  // The offer that is being paid may be from another run, so this run's figures would mislead.
  const isPaying = store.step === "payment";
  return (
    <div class={store.isOutOfDate ? "page out-of-date" : "page"}>
      <Header />
      <StepList />
      <main>
        <Headline isHidden={isPaying} />
        <div class="notices down" aria-live="polite" hidden={isPaying}>
          <Blocks blocks={view?.notices ?? []} />
        </div>
        {STEPS.map(([step, title], place) => (
          <StepView key={step} step={step} title={title} next={STEPS[place + 1]} />
        ))}
        <Licences />
      </main>
      <StatusBar />
    </div>
  );
}

function Header() {
  const canSave = Boolean(store.files.members?.length) && !store.isActing;
  return (
    <header>
      <h1>{words.title}</h1>
      <p>{words.privacy}</p>
      <span class="unsaved">{store.view?.is_unsaved && words.unsaved}</span>
      <button class="button" aria-disabled={!canSave} onClick={() => canSave && store.act(SAVE)}>
        {words.save}
      </button>
    </header>
  );
}

function StepList() {
  return (
    <nav aria-label={words.stepsLabel}>
      <ol>
        {STEPS.map(([step, title], place) => {
          const shown = store.view?.steps[step];
          return (
            <li key={step}>
              <button
                aria-current={step === store.step ? "step" : undefined}
                onClick={() => store.goTo(step)}
              >
                <span class="number">{place + 1}</span>
                <span>{title}</span>
                <span class={shown?.needs_attention ? "status attention" : "status"}>{shown?.status}</span>
              </button>
            </li>
          );
        })}
      </ol>
    </nav>
  );
}

function Headline({ isHidden }: { isHidden: boolean }) {
  const tiles = store.view?.headline ?? [];
  return (
    <div class="headline" aria-live="polite" hidden={isHidden || tiles.length === 0}>
      <Blocks blocks={tiles} />
      {store.isOutOfDate && <strong class="badge">{words.outOfDate}</strong>}
    </div>
  );
}

function StepView({ step, title, next }: { step: string; title: string; next?: [string, string] }) {
  const heading = useRef<HTMLHeadingElement>(null);
  const isOpen = step === store.step;
  const wasOpen = useRef(isOpen);
  useEffect(() => {
    if (isOpen && !wasOpen.current) {
      heading.current?.focus({ preventScroll: true });
      scrollTo(0, 0);
    }
    wasOpen.current = isOpen;
  }, [isOpen]);
  // A step that is closed is not drawn again until it is opened, which keeps typing quick.
  const blocks = useRef<ComponentChild>(null);
  if (isOpen) {
    blocks.current = <Blocks blocks={store.view?.steps[step]?.blocks ?? []} />;
  }
  return (
    <div class="step down" hidden={!isOpen}>
      <h2 ref={heading} tabIndex={-1}>
        {title}
      </h2>
      {step === "members" && !store.files.members?.length && <Introduction />}
      {step === "members" && <WaysToGiveMembers />}
      {blocks.current}
      {next && Boolean(store.files.members?.length) && (
        <button class="button main next" onClick={() => store.goTo(next[0])}>
          {words.next}: {next[1]}
        </button>
      )}
    </div>
  );
}

function Introduction() {
  return (
    <>
      <p>{words.introduction}</p>
      <p>{words.whatIsNeeded}</p>
    </>
  );
}

function WaysToGiveMembers() {
  const help = `${words.memberFileHelp} ${filledIn(words.limits)}`;
  const paste = (text: string) => {
    if (text.trim()) {
      void store.choose("members", [new File([text], words.pastedFile)]);
    }
  };
  return (
    <div class="columns">
      <FileSlotView
        block={{
          kind: "FileSlot",
          slot: "members",
          label: words.memberFile,
          help,
          takes_several: false,
          errors: [],
        }}
      />
      <div class="field">
        <label class="label" for="paste">
          {words.paste}
        </label>
        <textarea
          id="paste"
          autocomplete="off"
          spellcheck={false}
          aria-describedby="paste-about"
          onPaste={(event) => {
            // A long list would take the browser a long time to show in the box.
            event.preventDefault();
            paste(event.clipboardData?.getData("text/plain") ?? "");
          }}
          onChange={(event) => paste(event.currentTarget.value)}
        />
        <p id="paste-about" class="help">
          {words.pasteHelp}
        </p>
      </div>
      {!store.files.members?.length && (
        <div class="field">
          <div class="label">{words.noFileYet}</div>
          <button class="button" onClick={() => store.act(EXAMPLE)}>
            {words.example}
          </button>
          <p class="help">{words.exampleHelp}</p>
        </div>
      )}
    </div>
  );
}

function Licences() {
  const [text, setText] = useState("");
  const read = () => {
    const bytes = Uint8Array.from(atob(parts()["licences.txt"] ?? ""), (letter) => letter.charCodeAt(0));
    setText(new TextDecoder().decode(bytes));
  };
  return (
    <details class="licences" onToggle={read}>
      <summary>{words.licences}</summary>
      <pre>{text}</pre>
    </details>
  );
}

function StatusBar() {
  const { progress, message } = store;
  const hasFigures = Boolean(store.view?.headline.length || store.files.offer?.length);
  return (
    <footer>
      <div class="message" role="status">
        {message && <RemarksView remarks={message} />}
        {message && (
          <button class="link" onClick={() => store.dismiss()}>
            {words.dismiss}
          </button>
        )}
      </div>
      <div class="activity">
        {store.isOutOfDate && hasFigures && <strong class="attention">{words.outOfDateHelp}</strong>}
        {progress && (
          <label>
            {progress.label}
            {progress.share > 0 ? (
              <progress key="share" value={progress.share} />
            ) : (
              <progress key="unknown" />
            )}
          </label>
        )}
        {store.isWorking && (
          <button class="button small" onClick={() => store.cancel()}>
            {words.cancel}
          </button>
        )}
        {store.isOutOfDate && !progress && (
          <button class="button small" onClick={() => store.refresh()}>
            {words.recalculate}
          </button>
        )}
      </div>
    </footer>
  );
}
