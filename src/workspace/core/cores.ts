import type { Target } from "../../libraries/target.js";
import { vendoredSource } from "../../libraries/vendoring.js";
import type { CoreLocation } from "../../model/workspace.js";
import { memoize, memoizeWeakly } from "../../shared/collections.js";
import type { Compiler } from "../modules/program.js";
import type { ModuleContents, Notice } from "../types.js";
import type { Copies } from "./copies.js";
import { CoreErrors } from "./core-errors.js";
import type { Libraries } from "./libraries.js";
import { isUsable } from "./library-faults.js";
import type { Specifiers } from "./specifier.js";

/** Hands each file its library's vendored module, and makes one that has yet to be written visible to the compiler. */
export class Cores {
  private readonly planned = new Map<string, Target>();
  /** The module of each file that has asked for one. */
  private readonly handedOut = new Map<string, string>();
  private readonly reported = new Set<string>();

  constructor(
    private readonly compiler: Compiler,
    private readonly libraries: Libraries,
    private readonly specifiers: Specifiers,
    private readonly copies: Copies,
    private readonly notify: (notice: Notice) => void,
  ) {}

  readonly for = memoize((file: string): CoreLocation | undefined => {
    const location = this.locate(file);
    if (!location) return undefined;
    this.handedOut.set(file, location.path);
    return { ...location, has: (callee) => this.copies.offers(location.path, callee) };
  });

  /** The modules that have to gain parts for these new texts of files. */
  growingFor(texts: ReadonlyMap<string, string>): ModuleContents[] {
    return this.copies.growingFor(texts, (file) => this.handedOut.get(file));
  }

  /** Adds the modules as they would be written with these texts, so that a run verifies the two together. */
  readonly withModules = memoizeWeakly((texts: ReadonlyMap<string, string>): ReadonlyMap<string, string> => {
    const modules = this.growingFor(texts).map(
      ({ path, target, parts }) => [path, vendoredSource([], target, parts)] as const,
    );
    return new Map([...texts, ...modules]);
  });

  private locate(file: string): Omit<CoreLocation, "has"> | undefined {
    const choice = this.libraries.for(file);
    if (!isUsable(choice)) return undefined;
    const { target } = choice;
    const placement = this.libraries.placementOf(target);
    const shared = placement.sharedWith(this.compiler.repository.packages.of(file));
    if (shared) return shared;
    const path = placement.for(file);
    if (path === undefined || (this.planned.get(path) ?? target) !== target) {
      this.reportHomeless(file, target);
      return undefined;
    }
    if (!this.wouldCompile(file, path, target)) return undefined;
    this.plan(path, target);
    return { path, specifier: this.specifiers.between(file, path) };
  }

  libraryDeclaredIn(file: string): Target | undefined {
    return this.planned.get(file) ?? this.libraries.vendoredFor(file) ?? this.libraries.packaged(file);
  }

  private readonly errorsOf = memoize((target: Target) => new CoreErrors(this.compiler, vendoredSource([], target)));

  private plan(path: string, target: Target): void {
    const { disk } = this.compiler.repository;
    if (disk.isFile(path)) return;
    disk.plan(path, Buffer.from(vendoredSource([], target, [])));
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
