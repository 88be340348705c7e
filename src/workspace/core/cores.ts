import type { CoreLocation } from "../../codemods/workspace.js";
import { memoize } from "../../collections.js";
import { memberOf, type Target } from "../../targets/target.js";
import type { Compiler } from "../modules/program.js";
import type { Notice } from "../types.js";
import { CoreErrors } from "./core-errors.js";
import type { Libraries } from "./libraries.js";
import { isUsable } from "./library-faults.js";
import type { Specifiers } from "./specifier.js";

/** Hands each file its library's vendored module, and makes one that has yet to be written visible to the compiler. */
export class Cores {
  private readonly planned = new Map<string, Target>();
  private readonly reported = new Set<string>();

  constructor(
    private readonly compiler: Compiler,
    private readonly libraries: Libraries,
    private readonly specifiers: Specifiers,
    private readonly notify: (notice: Notice) => void,
  ) {}

  readonly for = memoize((file: string): CoreLocation | undefined => {
    const choice = this.libraries.for(file);
    if (!isUsable(choice)) return undefined;
    const { target } = choice;
    const placement = this.libraries.placementOf(target);
    const shared = placement.sharedWith(this.compiler.repository.packages.of(file));
    if (shared) return { ...shared, has: this.contentsOf(shared.path) };
    const path = placement.for(file);
    if (path === undefined || (this.planned.get(path) ?? target) !== target) {
      this.reportHomeless(file, target);
      return undefined;
    }
    if (!this.wouldCompile(file, path, target)) return undefined;
    this.plan(path, target);
    return { path, specifier: this.specifiers.between(file, path), has: this.contentsOf(path) };
  });

  libraryDeclaredIn(file: string): Target | undefined {
    return this.planned.get(file) ?? this.libraries.vendoredFor(file) ?? this.libraries.packaged(file);
  }

  private readonly contentsOf = memoize((path: string): CoreLocation["has"] => {
    const source = this.compiler.sourceFiles.textOf(path) ?? "";
    return memoize((callee: string) => {
      const name = memberOf(callee);
      const declaration = name === callee ? `export function ${name}` : String.raw`readonly ${name}\s*:\s*typeof`;
      return new RegExp(String.raw`${declaration}\b`).test(source);
    });
  });

  private readonly errorsOf = memoize(
    (target: Target) => new CoreErrors(this.compiler, this.compiler.sourceFiles.moduleOf(target)),
  );

  private plan(path: string, target: Target): void {
    const { disk } = this.compiler.repository;
    if (disk.isFile(path)) return;
    disk.plan(path, Buffer.from(this.compiler.sourceFiles.moduleOf(target)));
    this.planned.set(path, target);
  }

  /** Whether every tsconfig of `file` would compile a new module at `path`. */
  private wouldCompile(file: string, path: string, target: Target): boolean {
    const { repository } = this.compiler;
    if (repository.disk.isFile(path) && !this.planned.has(path)) return true;
    const configs = [repository.configOf(file), ...repository.listing(file)];
    return configs.every((config) => {
      const [error] = config.path === config.folder ? [] : this.errorsOf(target).under(config, path);
      if (error !== undefined)
        this.report(config.path, `would not compile the ${target.module.description} (${error})`);
      return error === undefined;
    });
  }

  private reportHomeless(file: string, target: Target): void {
    const { repository } = this.compiler;
    const chosen = this.libraries.placementOf(target).chosenIn(repository.packages.of(file));
    const [link] = repository.links.placesOf(file);
    const { path: config } = repository.configOf(file);
    if (link !== undefined) {
      this.report(file, `is linked as ${repository.show(link)}, and no import of the core module works in both places`);
    } else if (chosen === undefined) {
      const advice = 'Run `result-migrate init`, add that file to "files" or widen "rootDir", and run again.';
      const [name] = target.module.fileNames;
      this.report(config, `would not compile a new ${name}.ts, outside the folders that frameworks scan. ${advice}`);
    } else {
      const cause = 'which is outside its "rootDir", its file lists and its references.';
      this.report(config, `cannot import ${repository.show(chosen)}, ${cause}`);
    }
  }

  private report(file: string, message: string): void {
    if (!this.reported.has(file)) this.notify({ file, message });
    this.reported.add(file);
  }
}
