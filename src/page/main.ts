// harness.html has two uses: the instrument that people see, and the command line's headless GPU.
const secret = /^#bridge=(.+)$/.exec(location.hash)?.[1];
if (secret) {
  // Nobody sees the page then, and painting it would take from a software adapter.
  document.body.replaceChildren();
  void (await import("./bridge.ts")).connectBridge(secret);
} else {
  // uPlot fails to load under a POSIX locale, whose name is no language tag.
  if (navigator.language.includes("@"))
    Object.defineProperty(navigator, "language", { value: "en" });
  await (await import("./app.ts")).startApp();
}

export {};
