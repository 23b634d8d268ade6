// Which row groups a query needs.
import type { Demand } from "../../../plan/physical/demand.js";
import { type Bounds, mayBe } from "./may-match.js";
import type { Part, Selection } from "./part.js";

/** A selection for each part. A group is read if any of the query's scans may need it. */
export function selectGroups(
  parts: readonly Part[],
  demands: readonly Demand[],
  boundsAt: (name: string, part: number, group: number) => Bounds | undefined,
): Selection[] {
  const mostRows = Math.max(...demands.map(({ rows }) => rows));
  let row = 0;
  return parts.map(({ groupRows }, part) => {
    const groups: number[] = [];
    let rowCount = 0;
    for (const [group, size] of groupRows.entries()) {
      const needs = ({ names, conditions, rows }: Demand): boolean =>
        row < rows &&
        conditions.every((condition) =>
          mayBe(true, condition, (id) => (names.has(id) ? boundsAt(names.get(id) as string, part, group) : undefined)),
        );
      if (demands.some(needs)) {
        groups.push(group);
        rowCount += Math.min(size, mostRows - row);
      }
      row += size;
    }
    return { groups, rowCount };
  });
}

/** For `explainAnalyze()`. Undefined if every group is read. */
export function describeSkipped(parts: readonly Part[], selections: readonly Selection[]): string | undefined {
  const all = parts.reduce((total, { groupRows }) => total + groupRows.length, 0);
  const skipped = selections.reduce((left, { groups }) => left - groups.length, all);
  const files = selections.filter(({ groups }) => groups.length === 0).length;
  if (skipped === 0) return undefined;
  return `${skipped} of ${all} row group${all === 1 ? "" : "s"}${parts.length > 1 && files > 0 ? `, ${files} of ${parts.length} files` : ""}`;
}
