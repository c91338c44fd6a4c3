import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";

import { buildSync } from "esbuild";

import { packageRoot, vectors } from "./vectors.js";

const project = mkdtempSync(join(tmpdir(), "fairorder-client-"));
const vector = vectors.seals[3]!;

function run(program: string, ...args: string[]): string {
  return execFileSync(program, args, { cwd: project, encoding: "utf8", stdio: "pipe", timeout: 300_000 });
}

function installed(program: string): boolean {
  try {
    execFileSync(program, ["--version"], { stdio: "ignore" });
    return true;
  } catch {
    return false;
  }
}

before(() => {
  writeFileSync(join(project, "package.json"), '{"type": "module"}');
  // The tests run from a fresh build, which packing must not rewrite under them.
  const archive = run("npm", "pack", packageRoot, "--ignore-scripts", "--silent").trim();
  run("npm", "install", `./${archive}`, "--prefer-offline", "--no-audit", "--no-fund");
  writeFileSync(
    join(project, "main.ts"),
    `import { fromHex, toHex } from "@cosmjs/encoding";
     import { FairorderClient, seal } from "@fairorder/client";
     const v = ${JSON.stringify(vector)};
     const to = { chainId: v.chain_id, keyId: BigInt(v.key_id), sealingKey: fromHex(v.sealing_key), signer: fromHex(v.signer) };
     const fresh: number = seal(to, fromHex(v.plaintext)).length;
     const line = [typeof FairorderClient.connect, fresh, toHex(seal(to, fromHex(v.plaintext), fromHex(v.random)))].join(" ");
     if (typeof document === "undefined") console.log(line);
     else document.body.textContent = line;`,
  );
});

after(() => rmSync(project, { recursive: true }));

const expected = `function ${vector.ciphertext.length / 2} ${vector.ciphertext}`;

test("the packed package type-checks and runs in an empty project", () => {
  run(join(packageRoot, "node_modules/.bin/tsc"), "--strict", "--skipLibCheck", "--module", "nodenext", "--target", "es2022", "main.ts");
  assert.equal(run(process.execPath, "main.js").trim(), expected);
});

test("it bundles without Node's modules, and runs in a browser", { skip: !installed("chromium") && "chromium is not installed" }, () => {
  buildSync({ entryPoints: [join(project, "main.ts")], outfile: join(project, "bundle.js"), bundle: true, platform: "browser" });
  const page = join(project, "page.html");
  writeFileSync(page, '<!doctype html><meta charset="utf-8"><body><script src="bundle.js"></script>');
  const offline = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"];
  const dom = run("chromium", "--headless", "--no-sandbox", ...offline, `--user-data-dir=${project}/profile`, "--dump-dom", pathToFileURL(page).href);
  assert.ok(dom.includes(expected), dom);
});
