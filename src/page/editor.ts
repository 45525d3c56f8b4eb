import { part, setText, textArea } from "./dom.ts";

const TYPING_MILLISECONDS = 400;

/** The case file's text, with line numbers and a mark on the line of an error. */
export class Editor {
  private readonly area = textArea("case-text");
  private timer = 0;

  constructor(onEdit: () => void) {
    this.area.addEventListener(
      "scroll",
      () => (part("gutter").style.top = `${-this.area.scrollTop}px`),
    );
    this.area.addEventListener("input", () => {
      this.numberLines(0);
      clearTimeout(this.timer);
      this.timer = window.setTimeout(onEdit, TYPING_MILLISECONDS);
    });
    // Leaving the text for a button must not race the pause in typing.
    this.area.addEventListener("change", () => {
      clearTimeout(this.timer);
      onEdit();
    });
  }

  get text(): string {
    return this.area.value;
  }

  set text(text: string) {
    this.area.value = text;
    this.area.scrollTop = 0;
  }

  /** Null clears the error. */
  showError(message: string | null): void {
    const line = Number(/line (\d+):/.exec(message ?? "")?.[1] ?? 0);
    setText("case-error", message ?? "");
    part("case-error").hidden = message === null;
    this.area.setAttribute("aria-invalid", String(message !== null));
    this.numberLines(line);
    const marked = part("gutter").querySelector<HTMLElement>(".wrong");
    if (marked && document.activeElement !== this.area)
      this.area.scrollTop = marked.offsetTop - this.area.clientHeight / 2;
  }

  private numberLines(wrong: number): void {
    const numbers = this.text.split("\n").map((_, i) =>
      Object.assign(document.createElement("div"), {
        textContent: String(i + 1),
        className: i + 1 === wrong ? "wrong" : "",
      }),
    );
    part("gutter").replaceChildren(...numbers.slice(0, 9999));
  }
}
