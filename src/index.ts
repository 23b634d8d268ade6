import "./add-ons/explain.js";
import "./add-ons/sql.js";
import "./add-ons/text.js";

export * from "./add-ons/io.js";
export * from "./core.js";
