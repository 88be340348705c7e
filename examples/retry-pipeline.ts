// An async pipeline whose first step is retried for as long as its failure may pass.
import { Err, LazyResult, Ok, Result } from "result-migrate/core";

class Unavailable extends Error {}
class NotFound extends Error {}

let requests = 0;

/** Stands for a client library that rejects. */
async function requestPrices(product: string): Promise<number[]> {
  if (++requests < 3) throw new Unavailable("the service is busy");
  if (product !== "tea") throw new NotFound(`there is no ${product}`);
  return [4, 3, 5];
}

const fetchPrices = Result.wrapAsync(requestPrices, Unavailable, NotFound);

function cheapest(product: string): LazyResult<string, Error> {
  const fetchOnce = async (attempt: number) =>
    (await fetchPrices(product)).tapErr((error) => console.log(`attempt ${attempt}: ${error.message}`));

  return LazyResult.from(() =>
    Result.retry(fetchOnce, { retries: 4, delay: 10, backoff: 2, when: (error) => error instanceof Unavailable }),
  )
    .andThen((prices) => (prices.length > 0 ? Ok(Math.min(...prices)) : Err("sold out")))
    .map((price) => `${product} from ${price}`)
    .context(`pricing ${product}`);
}

for (const product of ["tea", "coffee"]) {
  const offer = await cheapest(product).collect();
  console.log(offer.unwrapOrElse((error) => error.message));
}
