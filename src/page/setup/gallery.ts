import { GALLERY } from "../../case/gallery.ts";
import { dialog, element, part } from "../dom.ts";
import { drafts, removeDraft } from "./drafts.ts";

export interface Choices {
  builtIn(name: string): void;
  draft(text: string): void;
}

/** The built-in cases with their pictures, and the user's own. */
export function showGallery(choose: Choices): void {
  const card = (action: () => void, ...content: HTMLElement[]): HTMLElement => {
    const onclick = (): void => {
      dialog("gallery").close();
      action();
    };
    return element("button", { className: "exhibit", onclick }, ...content);
  };
  part("exhibits").replaceChildren(
    ...[...GALLERY].map(([name, { sentence }]) =>
      card(
        () => choose.builtIn(name),
        element("img", { src: `${name}.webp`, alt: "", width: 360, height: 240 }),
        element("b", {}, name),
        element("span", {}, sentence),
      ),
    ),
  );
  const own = drafts().map(({ id, text, saved }) => {
    const title = /^\s*title\s*=\s*["'](.{1,80}?)["']/m.exec(text)?.[1] ?? "Untitled case";
    const remove = element("button", { ariaLabel: `Remove ${title}` }, "Remove");
    const row = element(
      "li",
      {},
      card(
        () => choose.draft(text),
        element("b", {}, title),
        element("span", {}, new Date(saved).toLocaleString("en-GB")),
      ),
      remove,
    );
    remove.onclick = (): void => {
      if (!confirm(`Remove "${title}" from this browser?`)) return;
      removeDraft(id);
      row.remove();
    };
    return row;
  });
  part("drafts").replaceChildren(...own);
  part("own-cases").hidden = own.length === 0;
  dialog("gallery").showModal();
}
