// "mullion/sql": toSql().
import { install } from "../dsl/add-ons.js";
import { dialectNotes, toSql } from "../sql/index.js";

install("sql", { toSql, dialectNotes });
