function fill(element, attributes, children) {
    for (const [name, value] of Object.entries(attributes)) {
        if (value !== false && value !== undefined)
            element.setAttribute(name, String(value));
    }
    element.append(...present(children));
    return element;
}
function present(children) {
    return children.filter((child) => Boolean(child));
}
export function html(tag, attributes = {}, ...children) {
    return fill(document.createElement(tag), attributes, children);
}
export function svg(tag, attributes = {}, ...children) {
    return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}
export function part(id) {
    const element = document.getElementById(id);
    if (!element)
        throw new Error(`the page has no #${id}`);
    return element;
}
export function show(id, ...children) {
    const target = part(id);
    const fresh = present(children).map((child) => (typeof child === "string" ? document.createTextNode(child) : child));
    const old = target.childNodes;
    target.hidden = fresh.length === 0;
    if (fresh.length !== old.length || fresh.some((node, i) => !node.isEqualNode(old.item(i))))
        target.replaceChildren(...fresh);
}
export function pill(text, tone = text) {
    return html("span", { class: `pill ${tone}` }, text);
}
export function quoted(text) {
    return html("bdi", { title: text }, text);
}
export function table(head, rows) {
    const heading = html("tr", {}, ...head.map((name) => html("th", { scope: "col" }, name)));
    return html("div", { class: "scroll" }, html("table", {}, html("thead", {}, heading), html("tbody", {}, ...rows)));
}
export function cells(...contents) {
    return contents.map((content) => html("td", {}, content));
}
