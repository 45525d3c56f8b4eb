/** An error whose message is meant for the user as it stands. */
export class XpointError extends Error {
  /** "input": a case or argument is wrong. "simulation": the run failed. "device": no usable GPU. */
  readonly kind: "input" | "simulation" | "device";

  constructor(kind: XpointError["kind"], message: string) {
    super(message);
    this.name = "XpointError";
    this.kind = kind;
  }
}

/** The device or its browser went away in mid-run. A fresh one may carry on from a checkpoint. */
export class DeviceLostError extends XpointError {
  constructor(message: string) {
    super("device", message);
    this.name = "DeviceLostError";
  }
}

export function inputError(message: string): XpointError {
  return new XpointError("input", message);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
