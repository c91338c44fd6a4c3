import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";

function contents(folder: string): Record<string, string> {
  return Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(`${folder}/${name}`, "utf8")]));
}

test("the embedded JavaScript is what the TypeScript builds", () => {
  const [embedded, built] = [contents("../static/js"), contents(".build/src")];
  const stale = Object.keys({ ...embedded, ...built }).filter((name) => embedded[name] !== built[name]);
  assert.deepEqual(stale, [], "run `npm run build` here, and commit ../static/js");
});
