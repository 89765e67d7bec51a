// Draws the blocks that the engine sends. Every text goes in as text, and never as markup.

import { useEffect, useRef } from "preact/hooks";
import { CurveView, DotsView } from "./charts";
import { ButtonView, FieldView, FileSlotView, ShortcutView } from "./inputs";
import type { Block, Group, Listing, Remarks } from "./protocol";
import { store } from "./store";

export function Blocks({ blocks, isInTable = false }: { blocks: Block[]; isInTable?: boolean }) {
  // A block keeps its key while others come and go, so that the cursor stays where it is.
  const timesSeen = new Map<string, number>();
  return (
    <>
      {blocks.map((block) => {
        const name = `${block.kind} ${nameOf(block)}`;
        const times = (timesSeen.get(name) ?? 0) + 1;
        timesSeen.set(name, times);
        return <BlockView key={`${name} ${times}`} block={block} isInTable={isInTable} />;
      })}
    </>
  );
}

function nameOf(block: Block): string {
  if (block.kind === "Field") {
    return block.key;
  }
  if (block.kind === "Group") {
    return `${block.heading} ${block.layout}`;
  }
  return "label" in block ? block.label : "";
}

function BlockView({ block, isInTable }: { block: Block; isInTable: boolean }) {
  switch (block.kind) {
    case "Text":
      return <p class={`text-${block.style}`}>{block.text}</p>;
    case "Tile":
      return (
        <div class="tile figures">
          <p>{block.heading}</p>
          <p class="figure">{block.figure}</p>
          <p class="help">{block.text}</p>
        </div>
      );
    case "Curve":
      return <CurveView curve={block} />;
    case "Dots":
      return <DotsView dots={block} />;
    case "Field":
      return <FieldView field={block} isInTable={isInTable} />;
    case "FileSlot":
      return <FileSlotView block={block} />;
    case "Button":
      return <ButtonView block={block} />;
    case "Shortcut":
      return <ShortcutView block={block} />;
    case "StepLink":
      return (
        block.step !== store.step && (
          <button class="button small" onClick={() => store.goTo(block.step)}>
            {block.label}
          </button>
        )
      );
    case "Remarks":
      return <RemarksView remarks={block} />;
    case "Listing":
      return <ListingView listing={block} />;
    case "Group":
      return <GroupView group={block} isInTable={isInTable} />;
  }
}

export function RemarksView({ remarks }: { remarks: Remarks }) {
  return (
    <div class={`remarks ${remarks.tone}`}>
      {remarks.heading && <p class="heading">{remarks.heading}</p>}
      {remarks.lines.map((line, place) => (
        <p key={place}>{line}</p>
      ))}
    </div>
  );
}

function ListingView({ listing }: { listing: Listing }) {
  const alignment = (column: number) => (listing.figure_columns.includes(column) ? "right" : undefined);
  return (
    <table class={listing.shows_figures ? "figures" : undefined} aria-label={listing.caption}>
      {listing.headings.length > 0 && (
        <thead>
          <tr>
            {listing.headings.map((heading, column) => (
              <th key={column} scope="col" class={alignment(column)}>
                {heading}
              </th>
            ))}
          </tr>
        </thead>
      )}
      <tbody>
        {listing.rows.map((row) => (
          <tr key={row.key}>
            {row.cells.map((cell, column) => (
              <td key={column} class={alignment(column)}>
                {typeof cell === "string" ? cell : <BlockView block={cell} isInTable />}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function GroupView({ group, isInTable }: { group: Group; isInTable: boolean }) {
  const fold = useRef<HTMLDetailsElement>(null);
  useEffect(() => {
    if (fold.current && group.has_errors) {
      fold.current.open = true;
    }
  }, [group.has_errors]);
  const blocks = (
    <div class={group.layout}>
      <Blocks blocks={group.blocks} isInTable={isInTable} />
    </div>
  );
  if (group.is_folded) {
    return (
      <details ref={fold}>
        <summary>
          {group.heading} <span class={group.has_errors ? "error" : "help"}>{group.status}</span>
        </summary>
        {blocks}
      </details>
    );
  }
  if (!group.heading) {
    return blocks;
  }
  return (
    <section>
      <h3>{group.heading}</h3>
      {blocks}
    </section>
  );
}
