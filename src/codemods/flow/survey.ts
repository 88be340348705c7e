import { once } from "../../shared/collections.js";
import { Catalog } from "../catalog/catalog.js";
import { ImportGraph } from "../catalog/imports.js";
import { type Load, Loads } from "../catalog/loads.js";
import { Published } from "../catalog/published.js";
import { ReferenceFinder } from "../catalog/references.js";
import { Dispatch } from "./dispatch.js";
import { EarlyRuns } from "./early-runs.js";
import { Effects } from "./effects.js";
import { Handovers } from "./handovers.js";
import { HiddenRuns } from "./hidden-runs.js";
import { PropertySources } from "./property-sources.js";
import { Serialised } from "./serialised.js";

/** The catalog, plus every analysis that needs no knowledge of a function's callers. */
export class Survey extends Catalog {
  readonly references: ReferenceFinder = new ReferenceFinder(this);
  readonly loads: () => Load[] = once(() => new Loads(this).all());
  readonly serialised: Serialised = new Serialised(this);
  readonly published: Published = new Published(this);
  readonly graph: ImportGraph = new ImportGraph(this);
  readonly properties: PropertySources = new PropertySources(this, this.published);
  readonly dispatch: Dispatch = new Dispatch(this, this.properties, this.references, this.published);
  readonly hiddenRuns: HiddenRuns = new HiddenRuns(this, this.graph, this.dispatch, () =>
    this.handovers.functionsUsedAsValues(),
  );
  readonly handovers: Handovers = new Handovers(this, this.graph, this.dispatch, this.properties, this.published);
  readonly effects: Effects = new Effects(this, this.dispatch, this.hiddenRuns);
  readonly earlyRuns: EarlyRuns = new EarlyRuns(this, this.graph, this.effects);
}
