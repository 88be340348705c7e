// A package's tests may talk to servers that they start, but must not depend on, or report to, anything outside.
import net from "node:net";

const { prototype } = net.Socket;
const isLoopback = (host) =>
  !host || host === "localhost" || host === "::1" || (net.isIPv4(host) && host.startsWith("127."));

function hostOf(args) {
  // net.connect() hands over its arguments as one array.
  const [target, host] = args.flat();
  if (typeof target === "object") return target?.host;
  return typeof host === "string" ? host : undefined;
}

// A worker runs this file again for each test file, but keeps its `net` module.
prototype.connectAnywhere ??= prototype.connect;
prototype.connect = function (...args) {
  const host = hostOf(args);
  if (isLoopback(host)) return this.connectAnywhere(...args);
  process.nextTick(() => this.destroy(new Error(`Benchmarks do not connect to ${host}.`)));
  return this;
};
