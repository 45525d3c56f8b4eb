// The room that the picture has: the side panel, and full screen.
import { button, part } from "./dom.ts";

export function watchLayout(): void {
  const fold = (folded: boolean): void => {
    part("panel").hidden = folded;
    button("fold").ariaExpanded = String(!folded);
  };
  let wasFolded = false;
  button("fold").addEventListener("click", () => fold(!part("panel").hidden));
  button("full-screen").hidden = !document.fullscreenEnabled;
  button("full-screen").addEventListener(
    "click",
    () =>
      void (document.fullscreenElement
        ? document.exitFullscreen()
        : document.documentElement.requestFullscreen()),
  );
  document.addEventListener("fullscreenchange", () => {
    const isFull = document.fullscreenElement !== null;
    if (isFull) wasFolded = Boolean(part("panel").hidden);
    fold(isFull || wasFolded);
    button("full-screen").ariaPressed = String(isFull);
  });
}

/** Space does this, except where it types, ticks or presses. */
export function onSpace(action: () => void): void {
  addEventListener("keydown", (event) => {
    const isTaken = (event.target as Element).closest?.(
      "button, select, textarea, dialog, [contenteditable], input:not([type=range])",
    );
    if (event.key !== " " || isTaken) return;
    event.preventDefault();
    if (!event.repeat) action();
  });
  // A button that was clicked would keep the focus, and Space would press it again.
  addEventListener(
    "click",
    ({ target, detail }) => detail > 0 && target instanceof HTMLButtonElement && target.blur(),
  );
}
