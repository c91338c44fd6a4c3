// Everything on the page is built here, and a string always becomes a text node.
export type Child = Node | string | false | null | undefined;
type Attributes = Record<string, string | number | false | undefined>;

function fill<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false && value !== undefined) element.setAttribute(name, String(value));
  }
  element.append(...present(children));
  return element;
}

function present(children: Child[]): (Node | string)[] {
  return children.filter((child): child is Node | string => Boolean(child));
}

export function html<K extends keyof HTMLElementTagNameMap>(tag: K, attributes: Attributes = {}, ...children: Child[]): HTMLElementTagNameMap[K] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: keyof SVGElementTagNameMap, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function part(id: string): HTMLElement {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element;
}

/** Replaces a part's content, unless it is the same: that would lose the reader's selection and focus. */
export function show(id: string, ...children: Child[]): void {
  const target = part(id);
  const fresh = present(children).map((child) => (typeof child === "string" ? document.createTextNode(child) : child));
  const old = target.childNodes;
  target.hidden = fresh.length === 0;
  if (fresh.length !== old.length || fresh.some((node, i) => !node.isEqualNode(old.item(i)))) target.replaceChildren(...fresh);
}

export function pill(text: string, tone = text): HTMLElement {
  return html("span", { class: `pill ${tone}` }, text);
}

/** Text that a user chose, such as a memo or a moniker. */
export function quoted(text: string): HTMLElement {
  return html("bdi", { title: text }, text);
}

export function table(head: string[], rows: HTMLElement[]): HTMLElement {
  const heading = html("tr", {}, ...head.map((name) => html("th", { scope: "col" }, name)));
  return html("div", { class: "scroll" }, html("table", {}, html("thead", {}, heading), html("tbody", {}, ...rows)));
}

export function cells(...contents: Child[]): HTMLElement[] {
  return contents.map((content) => html("td", {}, content));
}
