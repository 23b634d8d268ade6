// "mullion/io": the readers, the writers, show() and printSchema(). Each file format loads on first use.
import { install } from "../dsl/add-ons.js";
import { schemaLiteral, shownTable } from "../dsl/show.js";

export * from "../dsl/read.js";

install("io", { schemaLiteral, shownTable, writers: () => import("../io/write.js") });
