// Edited cases, kept in this browser until the user removes them.
import { showMessage } from "../dom.ts";

const PREFIX = "xpoint.draft.";

export interface Draft {
  readonly id: string;
  readonly text: string;
  readonly saved: number;
}

/** The newest first. Each has a key of its own, so that two tabs lose none of each other's. */
export function drafts(): Draft[] {
  try {
    return Object.keys(localStorage)
      .filter((id) => id.startsWith(PREFIX))
      .map((id) => ({ ...(JSON.parse(localStorage.getItem(id) ?? "") as Draft), id }))
      .sort((a, b) => b.saved - a.saved);
  } catch {
    return [];
  }
}

/** That of the draft with this text, or else a new one. */
export function draftId(text: string): string {
  return (
    drafts().find((draft) => draft.text === text)?.id ??
    PREFIX + crypto.getRandomValues(new Uint32Array(2)).join("-")
  );
}

export function saveDraft(id: string, text: string): void {
  try {
    localStorage.setItem(id, JSON.stringify({ text, saved: Date.now() }));
  } catch {
    showMessage(
      "notice",
      "warning",
      "This browser will not keep your edits. Download the case before you choose another.",
    );
  }
}

export function removeDraft(id: string): void {
  localStorage.removeItem(id);
}
