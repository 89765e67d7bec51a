// The blocks that the user can change or press.

import { useId } from "preact/hooks";
import type { Button, Field, FileSlot, Shortcut } from "./protocol";
import { store } from "./store";
import { words } from "./words";

/** In a table, the column's heading serves a sighted user as the label. */
export function FieldView({ field, isInTable }: { field: Field; isInTable: boolean }) {
  const id = useId();
  const enter = (text: string) => store.enter({ [field.key]: text }, field.moves_figures);
  const shared = {
    id,
    value: store.entries[field.key] ?? field.value,
    "aria-invalid": field.errors.length > 0,
    "aria-describedby": `${id}-about`,
    // A browser would otherwise remember what is typed, or send it away to be checked.
    autocomplete: "off",
    spellcheck: false,
  };
  return (
    <div class="field">
      <label class={isInTable ? "unseen" : "label"} for={id}>
        {field.label}
      </label>
      {field.options.length > 0 ? (
        <select
          {...shared}
          onChange={(event) => {
            enter(event.currentTarget.value);
            store.refresh();
          }}
        >
          {field.options.map((option) => (
            <option key={option.value} value={option.value}>
              {option.label}
            </option>
          ))}
        </select>
      ) : (
        <input
          {...shared}
          type="text"
          placeholder={field.if_blank}
          onInput={(event) => enter(event.currentTarget.value)}
          onBlur={() => store.finishTyping()}
          onKeyDown={(event) => event.key === "Enter" && store.finishTyping()}
        />
      )}
      <div id={`${id}-about`}>
        <Errors errors={field.errors} />
        {field.note && <p class="field-note">{field.note}</p>}
        {field.help && (
          <p class="help">
            {field.help} <code>{field.name}</code>
          </p>
        )}
      </div>
    </div>
  );
}

function Errors({ errors }: { errors: string[] }) {
  return errors.map((error) => (
    <p key={error} class="error">
      {error}
    </p>
  ));
}

export function FileSlotView({ block }: { block: FileSlot }) {
  const id = useId();
  const held = store.files[block.slot] ?? [];
  const take = (files: FileList | null | undefined) =>
    void store.choose(block.slot, [...(files ?? [])], block.takes_several);
  const toChooseMore = block.takes_several ? words.add : words.chooseAnother;
  return (
    <div
      class="field"
      onDrop={(event) => {
        event.preventDefault();
        take(event.dataTransfer?.files);
      }}
    >
      <label class="label" for={id}>
        {block.label}
      </label>
      <div class="slot">
        {held.map((file) => (
          <div key={file.path} class="file">
            <bdi>{file.name}</bdi>
            <button
              class="link"
              aria-label={`${words.remove} ${file.name}`}
              onClick={() =>
                store.put(
                  block.slot,
                  held.filter((other) => other !== file),
                )
              }
            >
              {words.remove}
            </button>
          </div>
        ))}
        <div class="button chooser">
          <span aria-hidden="true">{held.length ? toChooseMore : words.choose}</span>
          <input
            id={id}
            type="file"
            multiple={block.takes_several}
            aria-describedby={`${id}-about`}
            onChange={(event) => {
              take(event.currentTarget.files);
              // Without this, choosing the same file again once it is corrected would do nothing.
              event.currentTarget.value = "";
            }}
          />
        </div>
      </div>
      <div id={`${id}-about`}>
        <Errors errors={block.errors} />
        <p class="help">{block.help}</p>
      </div>
    </div>
  );
}

/** A button that cannot be pressed keeps the cursor, so that a user of the keyboard does not lose their place. */
export function ButtonView({ block }: { block: Button }) {
  const id = useId();
  const canBePressed = block.is_available && !store.isOutOfDate && !store.isActing;
  return (
    <div class="action">
      <button
        class={block.is_main ? "button main" : "button"}
        aria-disabled={!canBePressed}
        aria-describedby={block.help ? id : undefined}
        onClick={() => canBePressed && store.act(block.action)}
      >
        {block.label}
      </button>
      {block.help && (
        <p id={id} class="help">
          {block.help}
        </p>
      )}
    </div>
  );
}

export function ShortcutView({ block }: { block: Shortcut }) {
  return (
    <button
      class="button small"
      aria-label={block.about ? `${block.label}: ${block.about}` : undefined}
      onClick={() => {
        store.enter(block.entries, block.moves_figures);
        store.refresh();
      }}
    >
      {block.label}
    </button>
  );
}
