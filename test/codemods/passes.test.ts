import { expect, test } from "vitest";
import { Proofs } from "../../src/codemods/callers/escape/proofs.js";
import { ts } from "../../src/compiler/index.js";
import { migrate } from "../../src/index.js";
import { folderWith, SAMPLE } from "../cli/support.js";

test("a run reaches the end of a chain in which each rewrite clears the way for the next", async () => {
  const steps = Array.from(
    { length: 7 },
    (_, index) =>
      `  let v${index + 1};\n  try { v${index + 1} = decodeURIComponent(v${index}); } catch { return "bad ${index}"; }\n`,
  );
  const cwd = folderWith({
    ...SAMPLE,
    "src/chain.ts": `export function decode(v0: string): string {\n${steps.join("")}  return v7;\n}\n`,
  });
  const { sites } = await migrate({ cwd, all: true });
  expect(sites.filter(({ status }) => status === "kept")).toEqual([]);
  expect((await migrate({ cwd, all: true })).changedFiles).toEqual([]);
});

type Class = ts.ClassDeclaration;

test("a later pass trusts a proof and a refusal, but not a refusal whose cause was rewritten", () => {
  const [proven, refused, freed] = ts
    .createSourceFile("a.ts", "class A {} class B {} class C {}", 99)
    .statements.filter(ts.isClassDeclaration) as [Class, Class, Class];
  const first = new Proofs(({ pos }) => String(pos));
  first.objection([proven], () => undefined);
  for (const because of [refused, freed]) first.objection([because], () => ({ reason: "reflection", because }));
  expect(first.wasTrusted).toBe(false);

  const next = first.forNextPass((cause) => cause === freed);
  const reasonFor = (member: ts.Declaration) => next.objection([member], () => ({ reason: "structural" }))?.reason;
  expect([reasonFor(freed), next.wasTrusted]).toEqual(["structural", false]);
  expect([reasonFor(proven), reasonFor(refused), next.wasTrusted]).toEqual([undefined, "reflection", true]);
});
