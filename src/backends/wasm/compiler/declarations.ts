import { parseSrcModule } from "wesl";
import type { BinaryExpression, GlobalDeclarationElem } from "wesl";
import { Recent } from "../../../support/memo.ts";
import { declarations } from "../../kernels/source/template.ts";
import { unknown } from "./lanes.ts";

/** Kernels and cases have most of their functions in common. */
const parsed = new Recent<GlobalDeclarationElem>(2000);

/** Finds a shader's declarations by name. Each is parsed when it is first asked for. */
export function declarationsOf(code: string): (name: string) => GlobalDeclarationElem | undefined {
  const named = /\b(?:fn|struct|alias|const|var(?:<.*?>)?)\s+(\w+)/;
  const texts = new Map(declarations(code).map((text) => [named.exec(text)?.[1], text]));
  return (name) => {
    const src = texts.get(name);
    return src === undefined ? undefined : parsed.get(src, () => parse(name, src));
  };
}

/** From the loosest to the tightest. WGSL demands parentheses around any other mixture. */
const PRECEDENCE = [/^(&&|\|\|)$/, /^([=!]=|[<>]=?)$/, /./];

/** wesl 0.7 reads a < b*c + d as (a < b*c) + d. This moves the looser operator back to the top. */
export function regrouped(expression: BinaryExpression): BinaryExpression {
  if (expression.left.kind !== "binary-expression") return expression;
  const left = regrouped(expression.left);
  const [inner, outer] = [left, expression].map(({ operator }) =>
    PRECEDENCE.findIndex((level) => level.test(operator.value)),
  );
  return inner < outer
    ? { ...left, right: { ...expression, left: left.right } }
    : { ...expression, left };
}

function parse(name: string, src: string): GlobalDeclarationElem {
  const { moduleElem, diagnostics } = parseSrcModule({
    modulePath: name,
    debugFilePath: name,
    src,
  });
  if (diagnostics.length > 0) throw unknown(`the syntax of ${name}: ${diagnostics[0].message}`);
  return moduleElem.decls[0] as GlobalDeclarationElem;
}
