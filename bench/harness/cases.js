export function select(cases, pattern = "") {
  const wanted = new RegExp(pattern);
  const chosen = cases.filter(({ name }) => wanted.test(name));
  if (chosen.length > 0) return chosen;
  throw new Error(`No case matches "${pattern}". There are ${cases.map(({ name }) => name).join(", ")}.`);
}

/** Makes the whole run fail, but lets it finish. */
export function fail(name, message) {
  console.log(`\n**${name} failed:** ${message}`);
  process.exitCode = 1;
}

/** Each case with its measurements added. One that throws is reported and left out, since the rest took minutes. */
export function measureEach(cases, measure) {
  return cases.flatMap((one) => {
    console.error(`Measuring ${one.name}`);
    try {
      return { ...one, ...measure(one) };
    } catch (error) {
      fail(one.name, error.message);
      return [];
    }
  });
}
