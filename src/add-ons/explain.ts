// "mullion/explain": explain(), explainAnalyze(), and expressions and windows as text.

import { explainPlan } from "../../plan/explain/index.js";
import { install } from "../dsl/add-ons.js";
import { printHandle } from "../dsl/print.js";
import { explainAnalyze } from "../engine/analyze.js";

install("explain", { explainPlan, explainAnalyze, printHandle });
