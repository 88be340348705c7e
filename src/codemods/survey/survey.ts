import { once } from "../../collections.js";
import { Dispatch } from "../analysis/dispatch.js";
import { EarlyRuns } from "../analysis/early-runs.js";
import { Effects } from "../analysis/effects.js";
import { Handovers } from "../analysis/handovers.js";
import { HiddenRuns } from "../analysis/hidden-runs.js";
import { PropertySources } from "../analysis/property-sources.js";
import { Catalog } from "./catalog.js";
import { ImportGraph } from "./imports.js";
import { type Load, Loads } from "./loads.js";
import { Published } from "./published.js";
import { ReferenceFinder } from "./references.js";
import { Serialised } from "./serialised.js";

/** The catalog, with what can be worked out from it without knowing any function's callers. */
export class Survey extends Catalog {
  readonly references: ReferenceFinder = new ReferenceFinder(this);
  readonly loads: () => Load[] = once(() => new Loads(this).all());
  readonly serialised: Serialised = new Serialised(this);
  readonly published: Published = new Published(this);
  readonly graph: ImportGraph = new ImportGraph(this);
  readonly properties: PropertySources = new PropertySources(this, this.published);
  readonly dispatch: Dispatch = new Dispatch(this, this.properties, this.references, this.published);
  readonly hiddenRuns: HiddenRuns = new HiddenRuns(this, this.graph);
  readonly handovers: Handovers = new Handovers(this);
  readonly effects: Effects = new Effects(this);
  readonly earlyRuns: EarlyRuns = new EarlyRuns(this, this.graph, this.effects);
}
