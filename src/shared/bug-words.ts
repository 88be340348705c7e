// How a `throw` says that it reports a bug. The command keeps such a throw, so the lint rules must accept it.

export const SAYS_BUG =
  /\b(not (yet )?implemented|unimplemented|invariant|internal error|bug|impossible(?! to)|assertion failed)\b|(should|can|must) ?(never|not|n?'t) (happen|occur|be reached|get here)/i;
export const BUG_CLASSES =
  /^(Assertion|Invariant(Violation)?|NotImplemented|Unimplemented|Unreachable\w*)(Error|Exception)?$/;
