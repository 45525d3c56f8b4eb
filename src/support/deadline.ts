/** The promise's result, or else the error from `late` once the time is up. The work goes on. */
export function within<T>(
  seconds: number,
  promise: Promise<T>,
  late = (): Error => new Error(`no answer in ${seconds} s`),
): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(late()), 1000 * seconds);
    void promise.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** A pause in long work, in which signals and messages can arrive. */
export function letEventsIn(): Promise<void> {
  return new Promise((wake) => {
    if ("setImmediate" in globalThis) return void setImmediate(wake);
    // A hidden tab holds timers back, but not messages.
    const { port1, port2 } = new MessageChannel();
    port1.addEventListener("message", () => (port1.close(), wake()));
    port1.start();
    port2.postMessage(null);
  });
}
