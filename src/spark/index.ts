import { openEngine, type SparkEngine } from "./engine.js";
import { type SparkOptions, settingsOf } from "./options.js";
import { Session } from "./session.js";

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
