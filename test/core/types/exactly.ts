type IsAny<T> = 0 extends 1 & T ? true : false;
type Identical<A, B> = (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false;
type Same<A, B> = IsAny<A> extends true ? IsAny<B> : Identical<A, B>;

/** `exactly<T>()(value)` compiles only when the value has the type T: not a wider one, a narrower one or `any`. */
export declare function exactly<T>(): <V>(value: V, ...mismatch: Same<V, T> extends true ? [] : [never]) => void;

export declare function a<T>(): T;

export declare class Missing extends Error {
  readonly kind: "missing";
}

export declare class Invalid extends Error {
  readonly kind: "invalid";
}
