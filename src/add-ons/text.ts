// "mullion/text": expr(), and conditions written as Spark SQL.
import { install } from "../dsl/add-ons.js";
import { parseExpression } from "../dsl/text/parser.js";

install("text", { parseExpression });
