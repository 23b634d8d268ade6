import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

/** Gives what the command printed, and fails with all of its output if it does. */
export function run(command, args, cwd = ".") {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, encoding: "utf8" });
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} failed:\n${error ?? ""}${stdout}${stderr}`);
  return stdout;
}

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "mullion-package-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export const packedTarball = (folder) =>
  join(folder, run("npm", ["pack", "--silent", "--pack-destination", folder]).trim().split("\n").at(-1));

/** Makes the folder `project`, with `files` by name and with `packages` installed. */
export function installedProject(project, files, packages) {
  mkdirSync(project);
  for (const [file, text] of Object.entries({ "package.json": '{ "private": true }', ...files }))
    writeFileSync(join(project, file), text);
  run("npm", ["install", "--no-audit", "--no-fund", ...packages], project);
  return project;
}
