// The user's own `typescript` may be version 7, which has no such API.
export { ts } from "ts-morph";
