/**
 * `{ ...base, ...more }`, for code that runs in every query. Where a spread comes first and new keys follow, V8 in
 * Node 20 takes twenty times as long, and gives each copy a shape of its own, which slows all who read it.
 */
export const extended = <Base extends object, const More extends object>(base: Base, more: More): Base & More =>
  Object.assign({}, base, more);
