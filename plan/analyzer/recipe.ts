// For a verb that is spelt with expressions and windows: their syntax can refer to any column, whatever its name.
import type { Column, Expression, Output } from "../logical.js";
import type { StepWriter } from "../step-writer.js";
import type { Syntax } from "../syntax.js";
import type { Resolver } from "./resolver.js";
import { rowResolver } from "./scopes.js";

export class Recipe {
  readonly #known: Output[] = [];
  readonly #resolver: Resolver;

  constructor(writer: StepWriter, place: string) {
    this.#resolver = rowResolver(writer, { output: this.#known }, place, "allowed");
  }

  read(column: Column): Syntax {
    let { name } = column;
    while (this.#known.some((other) => other.name === name && other.column.id !== column.id)) name += "_";
    this.#known.push({ name, column });
    return { kind: "name", name };
  }

  /** Adds the steps that compute it. */
  column(name: string, syntax: Syntax): Column {
    return this.#resolver.column(syntax, name);
  }

  /** As `column`, for a value that later syntax reads. */
  define(name: string, syntax: Syntax): Syntax {
    return this.read(this.column(name, syntax));
  }

  expression(syntax: Syntax): Expression {
    return this.#resolver.root(syntax);
  }
}
