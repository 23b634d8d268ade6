// Runs a PostgreSQL server of its own from the installed binaries, on loopback, in a temporary folder.
import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { freePort, LOOPBACK } from "./loopback.mjs";

/** Debian keeps each version's server here, and off the PATH. */
const DEBIAN = "/usr/lib/postgresql";

function programPath(name) {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => b - a) : [];
  return versions.map((version) => join(DEBIAN, version, "bin", name)).find(existsSync) ?? name;
}

/** PostgreSQL refuses to run as root. */
function account() {
  if (process.getuid?.() !== 0) return {};
  const [uid, gid] = ["-u", "-g"].map((flag) => Number(execFileSync("id", [flag, "nobody"], { encoding: "utf8" })));
  return { uid, gid };
}

/** Gives the server's URL, and a function that stops it. */
export async function startPostgres() {
  const folder = mkdtempSync(join(tmpdir(), "mullion-postgres-"));
  const [port, password, user] = [await freePort(), randomUUID(), account()];
  writeFileSync(join(folder, "password"), password);
  if (user.uid) chownSync(folder, user.uid, user.gid);
  const run = (name, ...args) => execFileSync(programPath(name), args, { ...user, cwd: folder, stdio: "pipe" });
  const stop = () => {
    process.off("exit", stop);
    if (existsSync(join(folder, "data", "postmaster.pid"))) run("pg_ctl", "stop", "-D", "data", "-m", "immediate");
    rmSync(folder, { recursive: true, force: true });
  };
  process.once("exit", stop);
  // A default collation that is not code-point order, as most databases have.
  const locale = ["--encoding=UTF8", "--locale=C.UTF-8", "--locale-provider=icu", "--icu-locale=en"];
  run("initdb", "-D", "data", "-U", "mullion", "--auth=scram-sha-256", "--pwfile=password", "--no-sync", ...locale);
  const settings = `-h ${LOOPBACK} -p ${port} -c unix_socket_directories= -c fsync=off`;
  run("pg_ctl", "start", "-D", "data", "-l", "log", "-o", settings, "--wait");
  return { url: `postgres://mullion:${password}@${LOOPBACK}:${port}/postgres`, stop };
}
