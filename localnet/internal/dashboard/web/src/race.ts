import { api, type Races } from "./api.js";
import { cells, html, part, quoted, table, type Child } from "./dom.js";
import { txLink } from "./route.js";
import { messageOf } from "./words.js";

const arrivals: Record<string, [name: string, meaning: string]> = {
  covered: ["Victim ahead", "Every honest validator had the victim before any had the answer. The rule guarantees these."],
  overtaken: ["Overtaken", "The answer reached an honest validator before the victim had reached them all."],
  tied: ["Same ms", "The victim's last stamp and the answer's first share a millisecond."],
  unknown: ["Not known", "The blocks lack the answer, or an honest report that would decide it."],
};

export function offerRace(): void {
  const card = part("race");
  if (!card.hidden) return;
  const result = html("div", { "aria-live": "polite" });
  const buttons = [
    html("button", { class: "primary" }, "Run the race"),
    html("button", { title: "Victims send through the attacker's own node" }, "First hop"),
  ];
  buttons.forEach((button, i) => button.addEventListener("click", () => void run(i === 1, buttons, result)));
  card.append(
    html("h2", {}, "Race a front-runner"),
    html("p", { class: "faint small" }, "Victims claim prizes, and an attacker answers each claim with its own. The first to run wins."),
    html("div", { class: "row gap" }, ...buttons),
    result);
  card.hidden = false;
}

async function run(firstHop: boolean, buttons: HTMLButtonElement[], result: HTMLElement): Promise<void> {
  for (const button of buttons) button.disabled = true;
  location.hash = "";
  result.replaceChildren(html("p", { class: "faint" }, "Racing: watch the blocks. This takes about 15 seconds."));
  try {
    result.replaceChildren(html("div", {}, ...summary(await api.race(firstHop))));
  } catch (error) {
    result.replaceChildren(html("p", { class: "error" }, messageOf(error)));
  }
  for (const button of buttons) button.disabled = false;
}

function summary(r: Races): Child[] {
  const tallies = Object.entries(arrivals).flatMap(([id, [name, meaning]]) => {
    const tally = r.by_arrival?.[id];
    return tally?.races ? [html("tr", { title: meaning }, ...cells(name, String(tally.races), String(tally.attacker_wins)))] : [];
  });
  return [
    html("p", { class: "gap" }, html("strong", {}, `The attacker won ${r.attacker_wins} of ${r.races}`), " (", quoted(r.attacker), ")"),
    r.sealed && r.prizes > 1 && html("p", { class: "faint small" }, `Claims were sealed. A guess is right 1 time in ${r.prizes}.`),
    html("div", { class: "races" }, ...r.details.map(chip)),
    html("p", { class: "faint small" }, "V: the victim won. A: the attacker. Pick one to see why the loser lost."),
    tallies.length > 0 && table(["Arrival", "Races", "Attacker won"], tallies),
  ];
}

function chip({ winner, victim, answer }: Races["details"][number], i: number): HTMLElement {
  const loser = (winner === "victim" && answer) || victim;
  const title = `Race ${i + 1}: won by ${winner === "nobody" ? winner : `the ${winner}`}`;
  return html("a", { class: winner, href: loser ? txLink(loser.hash) : undefined, title }, winner.charAt(0).toUpperCase());
}
