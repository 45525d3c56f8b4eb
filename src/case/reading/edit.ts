// Changes one key in the text of a case, and leaves its comments and layout alone.
import { stringify } from "smol-toml";
import { keyLines, parseToml, tidy } from "./text.ts";

type Tables = Record<string, Record<string, unknown> | undefined>;

/** Where the key is written in a way that no edit of one line can change, the text is written anew. */
export function withKey(
  text: string,
  table: string,
  key: string,
  value: number | string | number[],
): string {
  const tables = parseToml(tidy(text), "case") as Tables;
  const inAnyCase = (within: object, name: string): string =>
    Object.keys(within).find((known) => known === name) ??
    Object.keys(within).find((known) => table !== "define" && known.toLowerCase() === name) ??
    name;
  const held = (tables[inAnyCase(tables, table)] ??= {});
  held[inAnyCase(held, key)] = value;
  const wanted = stringify(tables);
  const edited = editLine(
    text,
    table,
    key,
    Array.isArray(value) ? `[${value.join(", ")}]` : JSON.stringify(value),
  );
  const sorted = (toml: string): string => toml.split("\n").sort().join();
  try {
    return sorted(stringify(parseToml(tidy(edited), "case"))) === sorted(wanted) ? edited : wanted;
  } catch {
    return wanted;
  }
}

function editLine(text: string, table: string, key: string, written: string): string {
  const lines = text.split(/\r\n?|\n/);
  const known = keyLines(tidy(text));
  const [own, header] = [known.get(`${table}.${key.toLowerCase()}`), known.get(table)];
  if (own === undefined && header === undefined)
    return `${text.trimEnd()}\n\n[${table}]\n${key} = ${written}\n`;
  if (own === undefined)
    return lines.toSpliced(header as number, 0, `${key} = ${written}`).join("\n");
  const [, name = "", old = "", comment = ""] =
    /^([^=]*=\s*)([^#]*)(#.*)?$/.exec(lines[own - 1]) ?? [];
  return lines
    .with(own - 1, name + (comment ? `${written} `.padEnd(old.length) : written) + comment)
    .join("\n");
}
