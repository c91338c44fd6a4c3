export function currentRoute() {
    const fields = new URLSearchParams(location.hash.slice(1));
    const whole = (name) => Math.max(Math.trunc(Number(fields.get(name))) || 0, 0);
    const hash = fields.get("tx");
    if (hash)
        return { kind: "tx", hash };
    return whole("block") > 0 ? { kind: "block", height: whole("block"), offset: whole("offset") } : { kind: "live" };
}
export function blockLink(height, offset = 0) {
    return `#block=${Number(height)}${offset > 0 ? `&offset=${offset}` : ""}`;
}
export function txLink(hash) {
    return `#tx=${encodeURIComponent(hash)}`;
}
