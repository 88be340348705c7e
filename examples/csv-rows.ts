// Parses comma-separated rows without quoting, and reports every error instead of the first.
import { Err, Ok, Result } from "result-migrate/core";

interface Person {
  name: string;
  age: number;
}

const parseName = (cell: string): Result<string, string> => (cell === "" ? Err("the name is empty") : Ok(cell));

const parseAge = (cell: string): Result<number, string> =>
  /^\d+$/.test(cell) ? Ok(Number(cell)) : Err(`"${cell}" is not an age`);

function parseRow(row: string, index: number): Result<Person, string[]> {
  const [name = "", age = ""] = row.split(",").map((cell) => cell.trim());
  const person = Result.collect({ name: parseName(name), age: parseAge(age) });
  return person.mapErr((errors) => errors.map((error) => `row ${index + 1}: ${error}`));
}

const text = "Ada,36\n,old\nBo,41\nCy,-1";
const [people, errors] = Result.partition(text.split(/\r?\n/).map(parseRow));

for (const { name, age } of people) console.log(`${name} is ${age}`);
for (const error of errors.flat()) console.log(error);
