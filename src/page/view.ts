import type { Slice } from "../output/slice.ts";
import type { FieldName } from "../scheme/fields.ts";

/** What the user has chosen to see. */
export interface Look {
  readonly field: FieldName;
  readonly log: boolean;
  readonly lines: boolean;
  /** Null below 3D. */
  readonly slice: Slice | null;
}

/** The main picture: a map in 2D, a profile in 1D. */
export interface View {
  /** Draws the latest state. */
  show(look: Look): Promise<void>;
  dispose(): void;
}

/** Wraps a task so that calls during one run of it lead to a single further run. */
export function coalesce(task: () => Promise<void>): () => Promise<void> {
  let active: Promise<void> = Promise.resolve();
  let queued: Promise<void> | null = null;
  return () => {
    queued ??= active.then(() => {
      queued = null;
      return task();
    });
    active = queued.catch(() => undefined);
    return queued;
  };
}
