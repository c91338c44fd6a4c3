export function count(n, one, many = `${one}s`) {
    return `${n} ${n === 1 ? one : many}`;
}
export function clock(ms) {
    const date = new Date(Number(ms));
    return Number.isNaN(date.getTime()) ? "?" : date.toISOString().slice(-13, -1);
}
export function short(hash) {
    return hash.slice(0, 8);
}
export function sentence(text) {
    return text && `${text.charAt(0).toUpperCase()}${text.slice(1)}.`;
}
export function messageOf(error) {
    return sentence(error instanceof Error ? error.message : String(error));
}
export function hue(position) {
    return `hue${position % 8}`;
}
export function outcomeOf(row) {
    return row.code === 0 ? row.outcome : "failed";
}
