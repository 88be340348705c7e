import type { ParserServicesWithTypeInformation, TSESLint, TSESTree } from "@typescript-eslint/utils";
import type ts from "typescript";
import type { FunctionNode } from "../syntax/functions.js";
import { alternativesOf, awaited } from "./checker.js";
import { Recogniser, type Wrapper } from "./recogniser.js";
import { readCustomTypes } from "./settings.js";

type Context = Readonly<TSESLint.RuleContext<string, readonly unknown[]>>;

const files = new WeakMap<TSESLint.SourceCode, TypedFile>();

/** The file being linted, and the questions that rules ask about its types. */
export class TypedFile {
  readonly sourceCode: TSESLint.SourceCode;
  readonly program: ts.Program;
  readonly checker: ts.TypeChecker;
  readonly recogniser: Recogniser;
  readonly #services: ParserServicesWithTypeInformation;
  /** The compiler checks an expression anew each time it is asked for its type. */
  readonly #types = new Map<TSESTree.Node, ts.Type>();

  /** The rules that run on a file share one. A `SourceCode` may be linted again under other settings. */
  static for(context: Context): TypedFile {
    const services = typedServices(context);
    const recogniser = Recogniser.for(services.program, context.cwd, readCustomTypes(context.settings));
    const known = files.get(context.sourceCode);
    const file = known?.recogniser === recogniser ? known : new TypedFile(context.sourceCode, services, recogniser);
    files.set(context.sourceCode, file);
    return file;
  }

  private constructor(
    sourceCode: TSESLint.SourceCode,
    services: ParserServicesWithTypeInformation,
    recogniser: Recogniser,
  ) {
    this.sourceCode = sourceCode;
    this.#services = services;
    this.program = services.program;
    this.checker = services.program.getTypeChecker();
    this.recogniser = recogniser;
  }

  compilerNode(node: TSESTree.Node): ts.Node {
    return this.#services.esTreeNodeToTSNodeMap.get(node);
  }

  /** Nothing for a node of another file. */
  ownNode(node: ts.Node): TSESTree.Node | undefined {
    return this.#services.tsNodeToESTreeNodeMap.get(node as ts.Statement);
  }

  typeOf(node: TSESTree.Node): ts.Type {
    const type = this.#types.get(node) ?? this.checker.getTypeAtLocation(this.compilerNode(node));
    this.#types.set(node, type);
    return type;
  }

  symbolOf(node: TSESTree.Node): ts.Symbol | undefined {
    return this.checker.getSymbolAtLocation(this.compilerNode(node));
  }

  /** The type that the place of `node` asks for. */
  expectedTypeOf(node: TSESTree.Node): ts.Type | undefined {
    return this.checker.getContextualType(this.compilerNode(node) as ts.Expression);
  }

  signatureOf(fn: FunctionNode): ts.Signature | undefined {
    return this.checker.getSignatureFromDeclaration(this.compilerNode(fn) as ts.SignatureDeclaration);
  }

  signatureCalledBy(call: TSESTree.CallExpression | TSESTree.NewExpression): ts.Signature | undefined {
    return this.checker.getResolvedSignature(this.compilerNode(call) as ts.CallExpression);
  }

  /** What a caller gets from the function, after awaiting it. */
  outcomeOf(fn: FunctionNode): ts.Type | undefined {
    const returned = this.signatureOf(fn)?.getReturnType();
    return returned && awaited(this.checker, returned);
  }

  /** Each Result, Option or Either among a type's alternatives. */
  wrappersIn(type: ts.Type | undefined): Wrapper[] {
    return type ? alternativesOf(this.checker, type).flatMap((member) => this.recogniser.recognise(member) ?? []) : [];
  }

  wrappersOf(node: TSESTree.Node): Wrapper[] {
    return this.wrappersIn(this.typeOf(node));
  }

  /** The Results that a function returns, directly or through a promise. */
  resultsReturnedBy(fn: FunctionNode): Wrapper[] {
    return this.wrappersIn(this.outcomeOf(fn)).filter(({ kind }) => kind === "result");
  }

  /** A wrapper among the alternatives, provided that nothing else is. */
  certainWrapper(type: ts.Type): Wrapper | undefined {
    const wrappers = alternativesOf(this.checker, type).map((member) => this.recogniser.recognise(member));
    return wrappers.includes(undefined) ? undefined : wrappers[0];
  }
}

function typedServices({ id, filename, sourceCode }: Context): ParserServicesWithTypeInformation {
  const services = sourceCode.parserServices;
  if (services?.program && services.esTreeNodeToTSNodeMap) return services as ParserServicesWithTypeInformation;
  throw new Error(
    `${id} needs type information, and there is none for ${filename}. Turn it on in your ESLint config:\n\n` +
      `  import tseslint from "typescript-eslint";\n\n` +
      `  { files: ["**/*.{ts,tsx,mts,cts}"],\n` +
      `    languageOptions: { parser: tseslint.parser, parserOptions: { projectService: true } } }\n\n` +
      `See https://typescript-eslint.io/getting-started/typed-linting`,
  );
}
