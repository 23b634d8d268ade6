import type { Arranged } from "../group/layout.js";
import type { Work } from "../threads/job.js";
import type { Numbers } from "../vector/vector.js";
import type { KernelCall } from "./tile.js";

const columnsOf = ({ args, rangeKey }: KernelCall): readonly Numbers[] => (rangeKey ? [...args, rangeKey] : args);

/** Copies the calls' columns into slot order, and points the calls at the copies. */
export function* inSlotOrder(calls: readonly KernelCall[], arranged: Arranged): Work<KernelCall[]> {
  yield* arranged.keepOnly(
    calls.flatMap((call) => [
      call.seen,
      call.counted,
      ...columnsOf(call).flatMap(({ values, valid }) => [values, valid]),
    ]),
  );
  const moved = <Column extends Numbers>(column: Column): Column => ({
    ...column,
    values: arranged.of(column.values),
    valid: arranged.of(column.valid),
  });
  return calls.map((call) => ({
    ...call,
    args: call.args.map(moved),
    seen: arranged.of(call.seen),
    counted: arranged.of(call.counted),
    rangeKey: call.rangeKey && moved(call.rangeKey),
  }));
}

/** Cells and user functions cannot be sent to another thread. */
export const staysOnMainThread = ({ boxed, rangeKey }: KernelCall): boolean =>
  boxed !== null || Boolean(rangeKey?.pool);
