// Branches and loops for lanes that may part ways. Code runs if any lane needs it, and the others
// keep their variables and write nothing. So no thread's result depends on the thread beside it.
import { Carrier, Scalar } from "./lanes.ts";
import type { Lanes } from "./lanes.ts";
import { scalarsOf, zip } from "./values.ts";
import type { Value } from "./values.ts";

/** A `var`, or a function's result, which has no value at first. */
export interface Variable {
  value: Value | undefined;
}

export class Flow {
  /** The lanes for which the code in hand counts. */
  active: Scalar;
  /** All that a branch could change. */
  readonly variables: Variable[] = [];
  private readonly lanes: Lanes;
  /** What earlier tries have found to differ between the lanes in each loop: -1 is its end. */
  private readonly varying = new Map<object, Set<number>>();

  constructor(lanes: Lanes) {
    this.lanes = lanes;
    this.active = lanes.constant("bool", 1);
  }

  /** Traces code whose effects count only where a condition holds. */
  under<T>(condition: Scalar, run: () => T): T {
    const { active } = this;
    this.active = this.lanes.binary("&", active, condition);
    const result = run();
    this.active = active;
    return result;
  }

  branch(condition: Scalar, run: () => void): void {
    const { lanes } = this;
    if (condition.constant !== null) return condition.constant ? run() : undefined;
    const parting = condition.isUniform ? lanes.constant("bool", 1) : condition;
    const test = lanes.any(
      condition.isUniform ? condition : lanes.binary("&", this.active, condition),
    );
    const variables = this.variables.map((variable) => [variable, variable.value] as const);
    const carried = new Map<Scalar, [Carrier, before: Scalar | undefined]>();
    const merge = (now: Scalar, before?: Scalar): Scalar => {
      if (now === before) return now;
      const merged = before ? lanes.select(before, now, parting) : now;
      const carrier = new Carrier(lanes, now.type, merged.isUniform && (before ?? now).isUniform);
      const marker = new Scalar(now.type);
      carrier.set(merged);
      carried.set(marker, [carrier, before]);
      return marker;
    };
    const body = lanes.blockOf(() => {
      this.under(parting, run);
      for (const [variable, before] of variables) {
        if (variable.value && variable.value !== before)
          variable.value = zip(merge, variable.value, ...(before ? [before] : []));
      }
    });
    for (const [carrier, before] of carried.values()) if (before) carrier.set(before);
    lanes.emit("if", [test], { body });
    for (const [variable, before] of variables) {
      if (variable.value && variable.value !== before)
        variable.value = zip((scalar) => carried.get(scalar)?.[0].get() ?? scalar, variable.value);
    }
  }

  /**
   * `pass` traces the body, which changes the given variables, and says whether to go on. Integers
   * and the end are first taken to be alike in both lanes. Where they are not, it is traced again.
   * A lane that has left the loop goes on computing, and its values at that time are kept aside.
   */
  loop(statement: object, changed: Variable[], pass: () => Scalar): void {
    const { lanes } = this;
    const varying = this.varying.get(statement) ?? new Set();
    this.varying.set(statement, varying);
    const values = (): Value[] => changed.map(({ value }) => value as Value);
    const initial = values();
    const starts = scalarsOf(initial);
    const assign = (scalars: Scalar[]): void => {
      let next = 0;
      changed.forEach((variable, i) => (variable.value = zip(() => scalars[next++], initial[i])));
    };
    for (;;) {
      const [known, parts] = [varying.size, varying.has(-1)];
      const carriers = starts.map(
        ({ type, isUniform }, i) => new Carrier(lanes, type, isUniform && !varying.has(i)),
      );
      const results = parts ? starts.map(({ type }) => new Carrier(lanes, type, false)) : carriers;
      const looping = new Carrier(lanes, "bool", false);
      const body = lanes.blockOf(() => {
        const current = carriers.map((carrier) => carrier.get());
        const remaining = parts ? looping.get() : lanes.constant("bool", 1);
        assign(current);
        const goesOn = lanes.binary("&", remaining, this.under(remaining, pass));
        if (!goesOn.isUniform) varying.add(-1);
        scalarsOf(values()).forEach((scalar, i) => {
          if (current[i].isUniform && !scalar.isUniform) varying.add(i);
          if (parts) results[i].set(lanes.select(results[i].get(), scalar, remaining));
          carriers[i].set(scalar);
        });
        looping.set(goesOn);
        lanes.emit("again", [lanes.any(goesOn)], { value: 0 });
      });
      if (varying.size > known) continue;
      carriers.forEach((carrier, i) => carrier.set(starts[i]));
      looping.set(this.active);
      lanes.emit("loop", [], { body });
      return assign(results.map((carrier) => carrier.get()));
    }
  }
}
