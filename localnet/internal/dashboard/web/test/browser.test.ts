// Drives the page in headless Chromium, against a localnet run by build/fairchaind.
import assert from "node:assert/strict";
import { execFile, spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { after, before, test } from "node:test";
import { promisify } from "node:util";
import { chromium, type Browser, type Page } from "playwright-core";

const binary = process.env.FAIRCHAIND ?? resolve("../../../../build/fairchaind");
const memo = `<img src=x onerror="document.title='ran'">`;
const moniker = "<b>bold</b>";

interface Status { dashboard: string; nodes: { home: string; rpc: string; account: string }[]; accounts: { address: string }[] }

const folder = mkdtempSync(join(tmpdir(), "dashboard-"));
const children: ChildProcess[] = [];
const errors: string[] = [];
let status: Status;
let browser: Browser;
let page: Page;

/** Starts a command that keeps running, and returns the JSON that it prints first. */
function start<T>(...args: string[]): Promise<T> {
  const child = spawn(binary, [...args, "--output", "json"]);
  children.push(child);
  let [out, err] = ["", ""];
  child.stderr.on("data", (chunk) => (err += chunk));
  return new Promise((done, fail) => {
    child.on("error", (error) => fail(new Error(`${error.message}: run "make build" first`)));
    child.on("close", () => fail(new Error(err)));
    child.stdout.on("data", (chunk) => {
      out += chunk;
      if (out.endsWith("\n}\n")) done(JSON.parse(out) as T);
    });
  });
}

async function startLocalnet(): Promise<Status> {
  for (let tries = 1; ; tries++) {
    const port = 10_000 + 200 * Math.floor(Math.random() * 80);
    try {
      return await start("localnet", "up", "--home", join(folder, `net${tries}`), "--base-port", String(port), "--blind", "--byzantine", "node3=frontrun", "--until-eof");
    } catch (error) {
      if (tries === 5 || !String(error).includes("in use")) throw error;
    }
  }
}

async function send(...args: string[]): Promise<string> {
  const { stdout } = await promisify(execFile)(binary, ["tx", ...args, "--home", status.nodes[0]!.home, "--yes", "--output", "json"]);
  return (JSON.parse(stdout) as { txhash: string }).txhash;
}

async function find(text: string): Promise<void> {
  await page.getByRole("textbox").fill(text);
  await page.getByRole("button", { name: "Find" }).click();
}

function findChromium(): string {
  const places = (process.env.PATH ?? "").split(delimiter).flatMap((dir) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(dir, name)));
  return process.env.CHROMIUM ?? places.find(existsSync) ?? assert.fail("install Chromium, or name it in $CHROMIUM");
}

before(async () => {
  status = await startLocalnet();
  browser = await chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu", "--disable-quic"] });
  page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (message) => /Content Security|Trusted/.test(message.text()) && errors.push(message.text()));
  await page.goto(status.dashboard);
});

after(async () => {
  await browser?.close();
  await Promise.all(children.filter((child) => child.pid && child.exitCode === null).map((child) => (child.kill(), once(child, "close"))));
  rmSync(folder, { recursive: true, force: true });
});

test("blocks come live, beside the key and the duties", async () => {
  await page.locator("#duties").getByText(/\d of 4 validators missed any in the last 1,?000 blocks/).waitFor();
  await page.locator("#key").getByText(/Key 1, since block \d+/).waitFor();
  const height = Number(/height (\d+)/.exec(await page.locator("#chain").innerText())?.[1]);
  await page.locator(`#blocks a[href="#block=${height + 2}"]`).click();
  await page.getByRole("heading", { name: `Block ${height + 2}` }).waitFor();
});

test("a transaction is found by hash, and its memo and a moniker stay text", async () => {
  await find(await send("staking", "edit-validator", "--new-moniker", moniker, "--from", status.nodes[1]!.account));
  await page.locator("#tx .pill.run").waitFor();
  const hash = await send("bank", "send", "erin", status.accounts[0]!.address, "1ufair", "--note", memo);
  await find(hash.toLowerCase());
  await page.locator("#tx", { hasText: hash }).getByText("Median put it in place 1").waitFor();
  assert.equal(await page.locator("#block td bdi").textContent(), memo);
  assert.ok((await page.locator(".timeline .name").allTextContents()).some((name) => name.startsWith(moniker)));
  assert.ok((await page.locator(".thread.chosen circle").count()) >= 5, "three arrivals or more, the agreed time and the place");
  assert.equal(await page.locator("main img, main b").count(), 0);

  await find(memo);
  await page.getByText("64 hex digits").waitFor();
  assert.equal(await page.title(), "Fairchain");
});

test("a click runs the race, which fills the queue and explains each loss", async () => {
  await page.getByRole("button", { name: "Run the race" }).click();
  await page.locator("#queue").getByRole("columnheader", { name: "Sealed" }).waitFor();
  await page.getByText(/The attacker won \d+ of 20/).waitFor();
  await page.locator(".races a").first().click();
  await page.locator("#tx").getByText(/in place \d+ of block/).waitFor();
  await page.locator(".thread.chosen").waitFor();
});

test("another site can neither start a race nor frame the page", async () => {
  const race = `${status.dashboard}/api/race`;
  const site: Server = createServer((_, response) => {
    response.setHeader("Content-Type", "text/html");
    response.end(`<iframe src="${status.dashboard}"></iframe><form method=post enctype=text/plain action="${race}"><input name='{"a":"' value='"}'><button>Go</button></form>`);
  }).listen(0, "127.0.0.1");
  await once(site, "listening");
  const other = await browser.newPage();
  try {
    await other.goto(`http://127.0.0.1:${(site.address() as AddressInfo).port}`);
    assert.equal(await other.frames()[1]!.locator("#search").count(), 0);
    const asJSON = await other.evaluate(
      (url) => fetch(url, { method: "POST", headers: { "Content-Type": "application/json" }, body: "{}" }).then(() => "sent", () => "refused"), race);
    assert.equal(asJSON, "refused");
    const [response] = await Promise.all([other.waitForResponse(race), other.getByRole("button", { name: "Go" }).click()]);
    assert.equal(response.status(), 403);
  } finally {
    await other.close();
    site.close();
  }
});

test("pointed at any node it offers no race, and says when the node is gone", async () => {
  const { dashboard } = await start<{ dashboard: string }>("localnet", "dashboard", "--node", status.nodes[2]!.rpc);
  await page.goto(dashboard);
  await page.locator("#chain").getByText("node2").waitFor();
  assert.ok(await page.locator("#race").isHidden());
  children.at(-2)!.kill();
  await page.getByRole("alert").getByText("No answer from").waitFor();
});

test("the page raised no error", () => assert.deepEqual(errors, []));
