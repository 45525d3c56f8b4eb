/** Names the closest known word, or all of them when none is close. Starts with a space. */
export function suggest(word: string, known: readonly string[]): string {
  const typed = word.slice(0, 64).toLowerCase();
  const inTable = known.find((candidate) => candidate.endsWith(`.${typed}`));
  if (inTable) return ` Did you mean "${inTable}"?`;
  let best = "";
  let least = Infinity;
  for (const candidate of known) {
    const distance = editDistance(typed, candidate.slice(0, 64).toLowerCase());
    if (distance < least) [best, least] = [candidate, distance];
  }
  if (least <= Math.max(1, Math.ceil(typed.length / 3))) return ` Did you mean "${best}"?`;
  return known.length > 0 && known.length <= 40 ? ` Choose from: ${known.join(", ")}.` : "";
}

/** Quotes users' text for a message: short, on one line, and with no terminal controls. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}

/** Insertions, deletions, changes and swaps of neighbours each count 1. */
function editDistance(a: string, b: string): number {
  const table = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const change = table[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const swap = swapped ? table[i - 2][j - 2] + 1 : Infinity;
      row.push(Math.min(table[i - 1][j] + 1, row[j - 1] + 1, change, swap));
    }
    table.push(row);
  }
  return table[a.length][b.length];
}
