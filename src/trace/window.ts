// Why a window function has its value in one row.
import { isSeries } from "../../plan/analyzer/series.js";
import { ignoredInWords } from "../../plan/explain/notes.js";
import { RUNNING_DIVISOR } from "../../plan/explain/shares.js";
import { ADVICE_ON_NULL_KEYS, ADVICE_ON_TIES, effectOfTies, reachOfOrdered } from "../../plan/explain/ties.js";
import { columnList, counted, frameInWords, keysInWords } from "../../plan/explain/words.js";
import { recordOf } from "../../plan/functions/calls.js";
import type { Call, WindowCall, WindowStep } from "../../plan/logical.js";
import { remember } from "../../plan/remember.js";
import { columnsOf } from "../../plan/traverse.js";
import { visibleColumns } from "../../plan/visible-columns.js";
import { listingOf } from "./listing.js";
import { Members, operandsOf, rowsAndSize } from "./members.js";
import { covers, Partition, type Span, sizeOf } from "./partition.js";
import type { Finding, Place, TracedPlan } from "./place.js";
import { notesOnRemovals, type Removal, removalsBefore, removedNear } from "./removed.js";

/** The rows that a call reads for one row. */
interface Reading {
  /** From its first row to its last. */
  readonly frame: Span;
  /** The same without those that are excluded. */
  readonly spans: readonly Span[];
  /** For a function that gives one row's value. `position` is absent if there is no such row. */
  readonly pick?: { readonly position?: number };
}

function withoutExcluded([start, end]: Span, { frame }: WindowCall, current: number, peers: Span): Span[] {
  if (!frame?.exclude) return [[start, end]];
  const own: Span = [current, current + 1];
  const [from, to] = frame.exclude === "currentRow" ? own : peers;
  const kept: Span[] = [[start, from], ...(frame.exclude === "ties" ? [own] : []), [to, end]];
  return kept.map(([first, last]): Span => [Math.max(first, start), Math.min(last, end)]).filter(([a, b]) => a < b);
}

function readingOf(call: WindowCall, members: Members, current: number, peers: Span): Reading {
  const { partition } = members;
  const { family, edge, gives } = recordOf(call.fn);
  if (call.frame) {
    const frame = partition.frameOf(current, call.frame);
    const spans = withoutExcluded(frame, call, current, peers);
    if (family !== "positional") return { frame, spans };
    return { frame, spans, pick: { position: members.nth(spans, edge ? 1 : call.parameter, edge === "end") } };
  }
  const { before, later } = reachOfOrdered(call);
  if (gives !== "eitherInput") {
    const frame: Span = [0, later ? partition.size : before.peers ? peers[1] : current + 1];
    return { frame, spans: [frame] };
  }
  const looksBack = before.distance > 0;
  const side: Span = looksBack ? [0, current] : [current + 1, partition.size];
  const position = call.parameter === 0 ? current : members.nth([side], call.parameter, looksBack);
  // With `ignoreNulls`, the rows on the way to the picked one were read too.
  const way: Span =
    position === undefined ? side : looksBack ? [position, current] : [Math.min(current + 1, position), position + 1];
  const alone: Span = position === undefined ? [current, current] : [position, position + 1];
  const frame = call.ignoreNulls ? way : alone;
  return { frame, spans: [frame], pick: { position } };
}

export function noteOnTooFew(values: number, minPeriods: number, areDistinct: boolean): string | undefined {
  if (values >= minPeriods) return undefined;
  const has = counted(values, areDistinct ? "distinct value" : "value");
  return `The result is null because the frame has ${has}, and minPeriods() asks for ${minPeriods}.`;
}

/** Everything about one row of one window call. */
class WindowRow {
  readonly #current: number;
  readonly #peers: Span;
  readonly #members: Members;
  readonly #reading: Reading;

  constructor(
    private readonly place: Place,
    private readonly step: WindowStep,
    private readonly call: WindowCall,
    private readonly partition: Partition,
    private readonly removals: readonly Removal[],
  ) {
    this.#current = partition.positionOf(place.row);
    this.#peers = partition.peersOf(this.#current);
    this.#members = new Members(partition, call, place.plan.nameOf);
    this.#reading = readingOf(call, this.#members, this.#current, this.#peers);
  }

  get #ties(): number {
    return this.step.orderBy.length === 0 ? 0 : sizeOf([this.#peers]) - 1;
  }

  #partitionInWords(): string {
    const { place, partition, step } = this;
    const keys = place.plan.keysInWords(
      step.partitionBy,
      step.partitionBy.map((key) => partition.rows.cell(key, place.row)),
    );
    const rows = counted(partition.size, "row");
    const which = keys ? `${keys}, with ${rows}` : `all ${rows}, since the window has no partitionBy()`;
    return `Partition: ${which}. This is row ${this.#current + 1}.`;
  }

  #readingInWords(): string[] {
    const { call, place, step } = this;
    const { frame, spans, pick } = this.#reading;
    const excluded = sizeOf([frame]) - sizeOf(spans);
    const framing = call.frame && frameInWords(call.frame, call.minPeriods, place.plan.wording.keys(step).orderBy);
    return [
      framing !== null && `Frame: ${framing}, with ${counted(sizeOf(spans), "row")}`,
      excluded > 0 && `Not counted: ${counted(excluded, "row")} (excluded)`,
      pick !== undefined && pick.position === undefined && "There is no row to pick.",
      call.ignored !== undefined && isSeries(call.ignored.fn) && `Part of ${call.ignored.fn}()`,
    ].filter((line) => line !== false);
  }

  #noteOnTies(): string | undefined {
    const { call, place, step } = this;
    const effect = this.#ties > 0 ? effectOfTies(call) : undefined;
    if (!effect || place.plan.runningDivisors.has(call.column.id)) return undefined;
    const keys = columnList(columnsOf(place.plan.wording.keys(step).orderBy));
    const outcome = {
      together: "The default frame takes tied rows together, so they get the same result.",
      inputOrder: "Only their order in the input decides which comes first.",
    }[effect];
    return `This row ties with ${counted(this.#ties, "other row")} on ${keys}. ${outcome} ${ADVICE_ON_TIES[effect]}`;
  }

  /** For each order key that is null in rows that were read: how many those are, and the first. */
  #nullKeys(): { note: string; first: number }[] {
    const { partition, place, step } = this;
    return step.orderBy.flatMap(({ column, nullsFirst }) => {
      const { valid } = partition.rows.vector(column);
      if (!valid) return [];
      const { counts, firsts } = partition.tally(this.#reading.spans, valid);
      const [count, first] = [counts[0], counts[0] > 0 ? firsts[0] : this.#current];
      const isOwn = valid[place.row] === 0;
      if (count === 0 && !isOwn) return [];
      const which = isOwn ? "this row" : `${counted(count, "row")} that this value comes from`;
      const fact = `The order key ${place.plan.nameOf(column)} is null in ${which}. Nulls sort ${nullsFirst ? "first" : "last"} here.`;
      return [{ note: `${fact} ${ADVICE_ON_NULL_KEYS}`, first }];
    });
  }

  #noteOnMinPeriods(): string | undefined {
    const { call, partition, place } = this;
    if (call.minPeriods === 0) return undefined;
    const { spans } = this.#reading;
    const values =
      sizeOf(spans) - new Members(partition, call, place.plan.nameOf, { tested: call.args }).skipped(spans).count;
    return noteOnTooFew(values, call.minPeriods, call.distinct !== undefined);
  }

  finding(written: Call = this.call): Finding {
    const { place, step, call, partition, removals } = this;
    const { plan, row } = place;
    const { frame, spans, pick } = this.#reading;
    const current = this.#current;
    const visible = visibleColumns(plan.replay.plan, place.position);
    const skipped = this.#members.skipped(spans);
    const nullKeys = this.#nullKeys();
    const given = operandsOf(call);
    // A ranking has no argument. Its order keys are what it goes by.
    const operands = call.frame === null && given.length === 0 ? columnsOf(step.orderBy) : given;
    const position = pick?.position;
    const seen: readonly Span[] = !pick ? spans : position === undefined ? [] : [[position, position + 1]];
    const scene = {
      partition,
      essential: [...columnsOf(step.orderBy), ...given, call.column].map(plan.headed),
      others: visible.filter(({ column }) => !step.partitionBy.some(({ id }) => id === column.id)),
      frame,
      whySkipped: (at: number) => (covers(spans, at) ? this.#members.whySkipped(at) : "excluded"),
      current,
      peers: this.#ties > 0 ? this.#peers : undefined,
      marked: position === undefined ? undefined : { position, remark: "picked" },
      examples: [...skipped.examples, ...nullKeys.map(({ first }) => first)],
      removed: removedNear(partition, current, removals),
    };
    const keys = step.partitionBy.length + step.orderBy.length > 0 ? keysInWords(plan.wording.keys(step)) : "";
    const notes = [
      this.#noteOnMinPeriods(),
      plan.runningDivisors.has(call.column.id) ? RUNNING_DIVISOR : undefined,
      this.#noteOnTies(),
      ...nullKeys.map(({ note }) => note),
      ...notesOnRemovals(removals, plan, "window"),
      call.ignored?.options.length ? ignoredInWords(call.ignored) : undefined,
    ];
    return {
      kind: "window",
      expression: `${plan.wording.call(written)} over (${keys})`,
      inputs: operands.map((column) => ({ ...place, column })),
      picked: position === undefined ? undefined : { ...place, column: call.args[0], row: partition.rowAt(position) },
      ...rowsAndSize(partition, seen, visible, plan.mostRows),
      partition: partition.rows.object(step.partitionBy.map(plan.headed), row),
      partitionSize: partition.size,
      position: current + 1,
      ties: this.#ties,
      ...(removals.every(({ rows }) => rows) && {
        filteredOut: removals.reduce((sum, { rows }) => sum + (rows?.size ?? 0), 0),
      }),
      details: [this.#partitionInWords(), ...this.#readingInWords(), ...skipped.details],
      notes: notes.filter((note) => note !== undefined),
      listing: listingOf(scene, plan.mostRows),
    };
  }
}

/** The partition that each call was last asked about. A chain of `lag` asks about several of its rows. */
const lastAsked = new WeakMap<TracedPlan, Map<WindowCall, readonly [Partition, Removal[]]>>();

/** `place` has the call's column, and the position of its step. `written` is the call that it stands in for. */
export async function windowFinding(place: Place, step: WindowStep, written?: Call): Promise<Finding> {
  const { plan, position, column, row } = place;
  const call = step.calls.find((each) => each.column.id === column.id) as WindowCall;
  const stage = plan.replay.stages[position];
  const known = remember(lastAsked, plan, () => new Map<WindowCall, readonly [Partition, Removal[]]>());
  let [partition, removals] = known.get(call) ?? [];
  if (!partition || !removals || !partition.holds(row)) {
    const cells = step.partitionBy.map((key) => stage.rows.cell(key, row));
    partition = await Partition.of(stage.rows, step, cells, { frame: call.frame });
    removals = await removalsBefore(plan.replay, stage, step, cells, call.args);
    known.set(call, [partition, removals]);
  }
  return new WindowRow(place, step, call, partition, removals).finding(written);
}
