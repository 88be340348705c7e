// Loads a config, says what it was doing when something failed, and falls back to the next source.
import { Err, Ok, Option, Result } from "result-migrate/core";

interface Config {
  port: number;
}

const files = new Map([
  ["local.json", '{ "port": "eighty" }'],
  ["shared.json", '{ "port": 8080 }'],
]);

// Only a SyntaxError becomes an Err. Anything else would be a bug, and still throws.
const parseJson = Result.wrap((text: string): unknown => JSON.parse(text), SyntaxError);

function validate(json: unknown): Result<Config, TypeError> {
  const port = typeof json === "object" && json !== null && "port" in json ? json.port : undefined;
  return typeof port === "number" ? Ok({ port }) : Err(new TypeError("port must be a number"));
}

function load(file: string): Result<Config, Error> {
  return Option.from(files.get(file))
    .okOr("no such file")
    .andThen((text) => parseJson(text).andThen(validate).context("parsing"))
    .context(`loading ${file}`)
    .tapErr((error) => console.log(error.message));
}

const config = load("override.json")
  .orElse(() => load("local.json"))
  .orElse(() => load("shared.json"))
  .unwrapOr({ port: 3000 });

console.log(`listening on ${config.port}`);
