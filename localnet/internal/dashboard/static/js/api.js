async function ask(path, init) {
    const response = await fetch(`api/${path}`, init).catch(() => {
        throw new Error("the dashboard's server has stopped");
    });
    const body = await response.json().catch(() => ({ error: `the server answered with status ${response.status}` }));
    if (!response.ok)
        throw new Error(body.error);
    return body;
}
export const api = {
    chain: () => ask("chain"),
    block: (height, offset, limit) => ask(`block/${height}?offset=${offset}&limit=${limit}`),
    tx: (hash) => ask(`tx/${encodeURIComponent(hash)}`),
    race: (firstHop) => ask("race", { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify({ first_hop: firstHop }) }),
};
