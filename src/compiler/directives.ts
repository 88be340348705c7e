import { ts } from "./index.js";
import { isFunctionNode } from "./nodes.js";

/** These change neither where the code runs nor what reaches its caller. */
const HARMLESS = /^use (?:strict|client|asm|babel|(?:no )?(?:memo|forget))$/;
/** The code runs with its imports, but whatever enters or leaves it is serialised and loses its methods. */
const BOUNDARY = /^use (?:server|cache(?::.*)?|step|workflow|dom|node)$/;
/** A compiler may do anything with these, such as run the code in another engine. */
const COMPILED = /^(?:use .+|worklet|kernel|main thread)$/;

/** The directive by which a framework takes over a function, or the exports of a file. */
export function frameworkDirective(node: ts.Node): ts.StringLiteral | undefined {
  return prologueOf(node).find(({ text }) => COMPILED.test(text) && !HARMLESS.test(text));
}

/** The directive after which the code cannot count on what its file imports. */
export function foreignDirective(node: ts.Node): ts.StringLiteral | undefined {
  return prologueOf(node).find(({ text }) => COMPILED.test(text) && !HARMLESS.test(text) && !BOUNDARY.test(text));
}

/** The function or file that has this string as a directive. */
export function directiveOwner(literal: ts.StringLiteralLike): ts.Node | undefined {
  const { parent: list } = literal.parent;
  const owner = ts.isExpressionStatement(literal.parent) && ts.isBlock(list) ? list.parent : list;
  return owner && frameworkDirective(owner) === literal ? owner : undefined;
}

export function mayBeDirective(text: string): boolean {
  return COMPILED.test(text);
}

function prologueOf(node: ts.Node): ts.StringLiteral[] {
  const body = isFunctionNode(node) ? node.body : node;
  const hasPrologue = ts.isSourceFile(body) || (body !== node && ts.isBlock(body));
  const directives: ts.StringLiteral[] = [];
  for (const statement of hasPrologue ? body.statements : []) {
    if (!ts.isExpressionStatement(statement) || !ts.isStringLiteral(statement.expression)) break;
    directives.push(statement.expression);
  }
  return directives;
}
