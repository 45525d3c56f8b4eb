// harness.html has two uses: the command line's headless GPU, and the instrument that people see.
const secret = /^#bridge=(.+)$/.exec(location.hash)?.[1];
if (secret) (await import("./bridge.ts")).connectBridge(secret);

export {};
