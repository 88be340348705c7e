import { postWithdrawal } from "./routes.js";

for (const request of ['{"name":"ada","amount":20}', '{"name":"ada","amount":70}', '{"name":"bo","amount":5}']) {
  const { status, body } = postWithdrawal(request);
  console.log(request, "->", status, body);
}
