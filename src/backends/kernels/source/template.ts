import { wgsl } from "wgsl-preprocessor/wgsl-preprocessor.js";

export type TemplateValues = Readonly<Record<string, string | number | boolean>>;

/**
 * Expands a .wgsl file: `${NAME}` and `#if ${NAME}` through wgsl-preprocessor, then
 * `#unroll i in A..B` … `#endunroll`, which repeats its lines in blocks where i is a constant.
 * WGSL has no unroll hint, and a loop keeps the arrays that it indexes out of registers.
 */
export function expand(source: string, values: TemplateValues): string {
  const parts = source.split(/\$\{(\w+)\}/);
  const strings = parts.filter((_, i) => i % 2 === 0);
  const inserts = parts.filter((_, i) => i % 2 === 1).map((name) => lookUp(values, name));
  return unroll(wgsl(strings, ...inserts).split("\n"), values).join("\n");
}

function unroll(lines: readonly string[], values: TemplateValues): string[] {
  const expanded: string[] = [];
  for (let at = 0; at < lines.length; at++) {
    const loop = /^\s*#unroll (\w+) in (\w+)\.\.(\w+)\s*$/.exec(lines[at]);
    if (!loop) {
      expanded.push(lines[at]);
      continue;
    }
    const end = closingLine(lines, at);
    const [from, to] = loop
      .slice(2)
      .map((bound) => Number(/^\d/.test(bound) ? bound : lookUp(values, bound)));
    for (let i = from; i < to; i++) {
      const body = unroll(lines.slice(at + 1, end), { ...values, [loop[1]]: i });
      expanded.push(`{ const ${loop[1]} = ${i}u;`, ...body, "}");
    }
    at = end;
  }
  return expanded;
}

function closingLine(lines: readonly string[], opening: number): number {
  for (let at = opening, depth = 0; at < lines.length; at++) {
    if (/^\s*#unroll/.test(lines[at])) depth++;
    if (/^\s*#endunroll/.test(lines[at]) && --depth === 0) return at;
  }
  throw new Error(`A shader has no #endunroll for: ${lines[opening]}`);
}

function lookUp(values: TemplateValues, name: string): string | number | boolean {
  if (!Object.hasOwn(values, name)) throw new Error(`A shader template has no value for ${name}.`);
  return values[name];
}

/** A browser takes longer to check unreached functions than to compile a small kernel. */
export function withoutUnusedFunctions(source: string): string {
  const parts = declarations(source.replace(/\/\/.*/g, ""));
  // An entry point starts with its attributes, and so has no name here.
  const nameOf = (text: string): string | undefined => /^\s*fn (\w+)/.exec(text)?.[1];
  const functions = new Map(parts.map((text) => [nameOf(text), text]));
  const used = new Set(parts.filter((text) => !nameOf(text)));
  for (const text of used) {
    for (const [, name] of text.matchAll(/(\w+)\s*\(/g)) used.add(functions.get(name) ?? text);
  }
  return parts.filter((text) => used.has(text)).join("");
}

export function declarations(source: string): string[] {
  const ends = [0];
  let depth = 0;
  for (const { 0: mark, index } of source.matchAll(/[{};]/g)) {
    depth += Number(mark === "{") - Number(mark === "}");
    if (depth === 0) ends.push(index + 1);
  }
  return ends.map((end, i) => source.slice(end, ends[i + 1]));
}
