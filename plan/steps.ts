// One record for each kind of step: what it does to rows and to their order. Rules and planner rely on these.
import type { OrderKey, Step, WindowKeys } from "./logical.js";

/** None has a default: a wrong guess would give wrong answers, so a new step must state each. */
interface StepTraits<Kind extends Step> {
  /** It only adds columns: the rows and their order stay. */
  readonly keepsRows: boolean;
  /** Its rows are no longer some of its input's rows. */
  readonly makesNewRows: boolean;
  /** What it does with a row depends on no other row, and not on their order. */
  readonly goesRowByRow: boolean;
  /** The order in which it reads its input, which the planner provides and shares. */
  readonly orderNeeded: (step: Kind) => WindowKeys | undefined;
  /** The keys by which it puts its rows in a new order. Ties keep the order that they had. */
  readonly sortsBy: (step: Kind) => readonly OrderKey[] | undefined;
  /** Whether keys that ordered its input still order its rows, after any that it sorts by. */
  readonly keepsOrder: (step: Kind) => boolean;
}

const none = (): undefined => undefined;
const IN_PLACE = { makesNewRows: false, orderNeeded: none, sortsBy: none, keepsOrder: () => true } as const;
const NEW_ROWS = {
  keepsRows: false,
  makesNewRows: true,
  goesRowByRow: false,
  orderNeeded: none,
  sortsBy: none,
} as const;

const STEPS = {
  compute: { ...IN_PLACE, keepsRows: true, goesRowByRow: true },
  window: { ...IN_PLACE, keepsRows: true, goesRowByRow: false, orderNeeded: (step) => step },
  filter: { ...IN_PLACE, keepsRows: false, goesRowByRow: true },
  limit: { ...IN_PLACE, keepsRows: false, goesRowByRow: false },
  sort: {
    ...IN_PLACE,
    keepsRows: false,
    goesRowByRow: false,
    orderNeeded: ({ orderBy }) => ({ partitionBy: [], orderBy }),
    sortsBy: ({ orderBy }) => orderBy,
  },
  top: {
    ...IN_PLACE,
    keepsRows: false,
    goesRowByRow: false,
    sortsBy: ({ sorted, orderBy }) => (sorted ? orderBy : undefined),
  },
  aggregate: { ...NEW_ROWS, keepsOrder: () => false },
  mapGroups: { ...NEW_ROWS, keepsOrder: () => false },
  join: { ...NEW_ROWS, keepsOrder: ({ how }) => how !== "right" && how !== "full" },
  repeat: { ...NEW_ROWS, keepsOrder: () => true },
  unpivot: { ...NEW_ROWS, keepsOrder: () => true },
  // It keeps its rows, but no rule may move it, since it runs a second plan.
  asOfJoin: {
    ...IN_PLACE,
    keepsRows: false,
    goesRowByRow: false,
    orderNeeded: ({ by, on }) => ({
      partitionBy: by.map(({ left }) => left),
      orderBy: [{ column: on.left, descending: false, nullsFirst: true }],
    }),
  },
  union: { ...NEW_ROWS, keepsOrder: () => false },
} as const satisfies { readonly [Kind in Step["kind"]]: StepTraits<Extract<Step, { kind: Kind }>> };

const traitsOf = (step: Step): StepTraits<Step> => STEPS[step.kind] as StepTraits<Step>;

type KindsThatKeepRows = {
  [Kind in Step["kind"]]: (typeof STEPS)[Kind]["keepsRows"] extends true ? Kind : never;
}[Step["kind"]];

export const keepsRows = (step: Step): step is Extract<Step, { kind: KindsThatKeepRows }> => traitsOf(step).keepsRows;
export const makesNewRows = (step: Step): boolean => traitsOf(step).makesNewRows;
export const goesRowByRow = (step: Step): boolean => traitsOf(step).goesRowByRow;
export const orderNeeded = (step: Step): WindowKeys | undefined => traitsOf(step).orderNeeded(step);

/** Steps after which no earlier ordering describes the rows, ties included. */
export const endsOrderings = (step: Step): boolean => makesNewRows(step) || traitsOf(step).sortsBy(step) !== undefined;

/** The keys that order a step's rows, given those that order its input. */
export function rowOrderAfter(step: Step, before: readonly OrderKey[]): readonly OrderKey[] {
  const { sortsBy, keepsOrder } = traitsOf(step);
  return [...(sortsBy(step) ?? []), ...(keepsOrder(step) ? before : [])];
}
