import { fail } from "../../plan/errors.js";

/** An optional peer dependency. `packages` are all that `entry` needs. */
export async function loadDriver<Module>(
  load: () => Promise<Module>,
  entry: string,
  packages: string,
): Promise<Module> {
  try {
    return await load();
  } catch (cause) {
    const problem = `${entry} needs a driver that could not be loaded (${(cause as Error).message.split("\n")[0]}).`;
    return fail("MISSING_DRIVER", `${problem} Install it with: npm install ${packages}`, { cause });
  }
}
