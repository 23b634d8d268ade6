import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { chromium } from "playwright-core";
import { build, preview } from "vite";
import { expect, onTestFinished, test } from "vitest";
import { run, temporaryFolder } from "./shell.js";

const folder = temporaryFolder();

async function openExample(entry, pageOptions = {}, example = "browser") {
  const settings = {
    root: `docs/examples/${example}`,
    configFile: false,
    logLevel: "error",
    resolve: {
      alias: { "mullion/core": resolve(`dist/src/${entry}.js`), "mullion/live": resolve("dist/src/live/index.js") },
    },
    build: { outDir: join(folder, example, entry) },
  };
  await build(settings);
  const server = await preview({ ...settings, preview: { host: "127.0.0.1", port: 0 } });
  onTestFinished(() => server.close());
  const executablePath = process.env.CHROMIUM ?? run("which", ["chromium"]).trim();
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 980, height: 900 }, ...pageOptions });
  await page.addInitScript(() => {
    globalThis.instances = 0;
    WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
      construct(target, args) {
        const instance = Reflect.construct(target, args);
        globalThis.instances++;
        return instance;
      },
    });
  });
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  await page.goto(server.resolvedUrls.local[0]);
  return { page, problems };
}

const drop = (page, text) =>
  page.evaluate((content) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([content], "data.csv"));
    document.dispatchEvent(new DragEvent("drop", { dataTransfer }));
  }, text);

test.each(["core", "index"])("the example page works in Chromium without unsafe-eval, on %s.js", async (entry) => {
  const { page, problems } = await openExample(entry);
  await drop(page, readFileSync("node_modules/vega-datasets/data/weather.csv", "utf8"));
  await page.selectOption("#value", "temp_max");
  await page.getByRole("columnheader", { name: "temp_max" }).waitFor();
  expect(await page.locator("#rows tr:nth-child(3) td").allTextContents()).toEqual([
    "New York",
    "2012-01-02",
    "10",
    "20",
    "10",
    "10",
  ]);
  expect(await page.locator("#chart polyline").count()).toBe(2);
  expect(await page.textContent("#plan")).toContain("4 sorts → 1");
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });

  await drop(page, "day,x\n03/04/2024,1\n");
  await page.getByText("dateFormat").waitFor();
  expect(problems).toEqual([]);
  expect(await page.evaluate(() => globalThis.instances)).toBe(0);

  // A timer with text is compiled by the page itself, so this shows that the policy is in force.
  const blocked = await page.evaluate(
    () =>
      new Promise((done) => {
        document.addEventListener("securitypolicyviolation", (event) => done(event.blockedURI));
        setTimeout(() => setTimeout("0"));
      }),
  );
  expect(blocked).toBe("eval");
});

test("a page whose policy allows it runs the loops as WebAssembly, without cross-origin isolation", async () => {
  const { page, problems } = await openExample("core", { bypassCSP: true });
  await drop(page, readFileSync("node_modules/vega-datasets/data/weather.csv", "utf8"));
  await page.selectOption("#value", "temp_max");
  await page.getByRole("columnheader", { name: "temp_max" }).waitFor();
  expect(await page.textContent("#rows tr:nth-child(3) td:nth-child(4)")).toBe("20");
  expect(await page.evaluate(() => [globalThis.instances > 0, crossOriginIsolated])).toEqual([true, false]);
  expect(problems).toEqual([]);
});

test("the live page follows its feed, and stands still when paused", async () => {
  const { page, problems } = await openExample("core", {}, "live");
  const cells = (column) => page.locator(`#leaders td:nth-child(${column})`).allTextContents();
  const first = await page.textContent("#leaders");
  await expect.poll(() => page.textContent("#leaders"), { timeout: 20_000 }).not.toBe(first);
  await page.getByRole("button", { name: "Pause" }).click();
  const shares = (await cells(3)).map((text) => Number(text.replaceAll(",", "")));
  expect(shares).toHaveLength(6);
  expect(shares).toEqual(shares.toSorted((a, b) => b - a));
  expect((await cells(1)).map(Number)).toEqual(shares.map((own) => 1 + shares.indexOf(own)));
  expect(await page.locator("#chart polyline").count()).toBe(6);
  expect(await page.textContent("#plan")).toContain("rank: the rest of its partition");
  const paused = await page.innerHTML("main");
  await page.waitForTimeout(300);
  expect(await page.innerHTML("main")).toBe(paused);
  if (process.env.LIVE_SCREENSHOT)
    await page.screenshot({ path: process.env.LIVE_SCREENSHOT, clip: { x: 0, y: 0, width: 980, height: 470 } });
  expect(problems).toEqual([]);
});
