function byId<T extends HTMLElement>(id: string, kind: new () => T): T {
  const element = document.getElementById(id);
  if (element instanceof kind) return element;
  throw new Error(`harness.html has no ${kind.name} "${id}".`);
}

export const part = (id: string): HTMLElement => byId(id, HTMLElement);
export const button = (id: string): HTMLButtonElement => byId(id, HTMLButtonElement);
export const input = (id: string): HTMLInputElement => byId(id, HTMLInputElement);
export const select = (id: string): HTMLSelectElement => byId(id, HTMLSelectElement);
export const textArea = (id: string): HTMLTextAreaElement => byId(id, HTMLTextAreaElement);
export const canvas = (id: string): HTMLCanvasElement => byId(id, HTMLCanvasElement);
export const dialog = (id: string): HTMLDialogElement => byId(id, HTMLDialogElement);

/** Users' text only ever enters the page as text. */
export function setText(id: string, text: string): void {
  if (part(id).textContent !== text) part(id).textContent = text;
}

export function addOptions(id: string, values: readonly string[]): void {
  select(id).append(...values.map((value) => new Option(value, value)));
}

/** One message of each topic can stand above the picture. Null removes it. */
export function showMessage(
  topic: "device" | "run" | "notice",
  kind: "error" | "warning",
  text: string | null,
): void {
  const element = part(`message-${topic}`);
  element.className = `message ${kind}`;
  element.textContent = text;
  element.hidden = text === null;
}
