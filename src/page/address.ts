// The settings live in the address's fragment, which a browser sends to no server.

export function readAddress(): URLSearchParams {
  return new URLSearchParams(location.hash.slice(1));
}

/** Sets some keys and keeps the rest. An undefined value removes its key. */
export function writeAddress(changes: Readonly<Record<string, string | undefined>>): void {
  const address = readAddress();
  for (const [key, value] of Object.entries(changes)) {
    if (value === undefined) address.delete(key);
    else address.set(key, value);
  }
  history.replaceState(null, "", `#${address.toString()}`);
}
