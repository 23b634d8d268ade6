import { openEngine } from "./engine.js";
import type { SparkEngine, SparkOptions } from "./public-types.js";
import { Session } from "./session.js";
import { settingsOf } from "./settings.js";

export type { SparkEngine, SparkOptions };

/**
 * Opens a session on a Spark Connect server, version 4 or later.
 *
 * @example
 * ```ts
 * const engine = await sparkEngine({ url: "sc://localhost:15002" });
 * await sales.show(5, { engine });
 * await engine.close();
 * ```
 */
export async function sparkEngine(options: SparkOptions): Promise<SparkEngine> {
  const settings = settingsOf(options);
  return openEngine(await Session.open(settings), settings.overwrite);
}
