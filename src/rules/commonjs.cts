// `require()` is to give the plugin itself, not an object with a `default`.
import plugin from "./index.js";

export = plugin;
