// The state of play, its saving, and the controls. Everything shown follows from `state`.

const saveKey = `swabkit-game:${game.fingerprint}`;
let state = load() ?? fresh(1);

function fresh(attempt) {
  const id = [...crypto.getRandomValues(new Uint32Array(2))].map((part) => part.toString(16)).join("-");
  return { id, attempt, started: false, orders: [], draft: "", player: "" };
}

// The tab's history holds a second copy, which outlasts a reload even if storage is blocked.
function load() {
  const copies = [() => localStorage.getItem(saveKey), () => history.state[saveKey]].flatMap((read) => {
    try {
      const saved = JSON.parse(read());
      const sound = Object.entries(fresh(1)).every(([key, value]) => typeof saved[key] === typeof value);
      return sound && saved.orders.length <= rules.weeks && saved.orders.every(isOrder) ? [saved] : [];
    } catch {
      return [];
    }
  });
  return copies.sort((a, b) => b.attempt - a.attempt || b.orders.length - a.orders.length)[0];
}

function save() {
  const text = JSON.stringify(state);
  const succeeds = (write) => {
    try {
      write();
      return true;
    } catch {
      return false;
    }
  };
  succeeds(() => history.replaceState({ [saveKey]: text }, ""));
  byId("storage").hidden = succeeds(() => localStorage.setItem(saveKey, text));
}

function decisions() {
  const { format, format_version, fingerprint } = game;
  const { player, id, attempt, orders } = state;
  const cost = total(play(orders));
  return JSON.stringify({ format, format_version, player, play: id, attempt, orders, cost, fingerprint, season });
}

function screenName() {
  if (!state.started) return "briefing";
  return state.orders.length < rules.weeks ? "playing" : "ending";
}

function show() {
  for (const section of document.querySelectorAll("section")) section.hidden = section.id !== screenName();
  if (screenName() === "playing") showWeek(play(state.orders));
  if (screenName() === "ending") {
    showEnding(play(state.orders));
    byId("player").value = state.player;
    byId("copy").value = decisions();
  }
}

function showWeek(weeks) {
  const week = weeks.length + 1;
  const stock = weeks.at(-1)?.stock ?? rules.initial_stock;
  byId("week").textContent = `Week ${week} of ${rules.weeks}`;
  if (weeks.length > 0) showNews(byId("news"), weeks.at(-1));
  else {
    byId("news").classList.remove("short");
    byId("news").textContent = `The clinic opens with ${count(stock, "kit")}. Will you order this week?`;
  }
  byId("stock-label").textContent = stock < 0 ? "Patients waiting" : "Kits in stock";
  byId("stock").textContent = number(Math.abs(stock));
  byId("stock").parentNode.classList.toggle("short", stock < 0);
  byId("cost").textContent = dollars(total(weeks));
  byId("order-label").textContent = `Kits to order in week ${week}${week === rules.weeks ? ", the last" : ""}`;
  byId("order").value = state.draft;
  byId("history").replaceChildren(weeksTable(weeks, ["week", "order", "delivered", "demand", "stock", "cost"]));
  drawChart(byId("chart"), weeks, "Your stock and orders by week. The table of your weeks so far has the numbers.");
}

function refuse(message) {
  byId("refusal").textContent = message;
  byId("order").setAttribute("aria-invalid", message !== "");
}

function advance(changes) {
  const before = screenName();
  state = { ...state, ...changes };
  save();
  refuse("");
  show();
  if (screenName() === before) return;
  (screenName() === "playing" ? byId("order") : byId(screenName()).querySelector("h1")).focus();
  scrollTo(0, 0);
}

const typedOrder = () => byId("order").value.normalize("NFKC").trim();
const placeOrder = (kits) => advance({ orders: [...state.orders, kits], draft: "" });

byId("start").onclick = () => advance({ started: true });
// A week cannot be taken back, so neither a double tap nor a slip onto this button may play one.
byId("skip").onclick = (event) => {
  if (event.detail > 1) return;
  if (/[1-9]/.test(typedOrder())) refuse("You have typed an order. Press Order, or clear the box to order nothing.");
  else placeOrder(0);
};
byId("ordering").onsubmit = (event) => {
  event.preventDefault();
  const typed = typedOrder();
  if (/^\d+$/.test(typed) && isOrder(Number(typed))) return placeOrder(Number(typed));
  if (typed === "") refuse("Type how many kits you want, or 0 to order nothing.");
  else refuse(`Please type a whole number from 0 to ${game.largest_order}, in digits only. No week has passed.`);
  byId("order").focus();
  byId("order").select();
};
// A key that is held down would play several weeks.
byId("ordering").onkeydown = (event) => {
  if (event.repeat && event.key === "Enter") event.preventDefault();
};
byId("order").oninput = () => {
  state.draft = byId("order").value;
  save();
};
byId("player").oninput = () => {
  state.player = byId("player").value;
  byId("copy").value = decisions();
  save();
};
byId("handing-in").onsubmit = (event) => {
  event.preventDefault();
  const name = state.player.replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 30);
  const file = `${["clinic", season.seed, name, state.id.slice(0, 4)].join("-").replace(/-+/g, "-")}.json`;
  const address = URL.createObjectURL(new Blob([decisions()], { type: "application/json" }));
  element("a", { href: address, download: file }).click();
  byId("downloaded").textContent = `Look for ${file} among your downloads, and hand it in.`;
};
byId("again").onclick = () => {
  if (!confirm("This erases your decisions, so download them first. Your next file will be marked as a replay.")) return;
  byId("downloaded").textContent = "";
  advance(fresh(state.attempt + 1));
};
// Another tab of the same game may have moved on, also while this one lay behind the Back button.
function catchUp() {
  state = load() ?? state;
  show();
}
addEventListener("storage", (event) => event.key === saveKey && catchUp());
addEventListener("pageshow", (event) => event.persisted && catchUp());
// A phone's keyboard changes only the height, which is no reason to draw and announce again.
let drawnWidth = innerWidth;
addEventListener("resize", () => {
  if (innerWidth !== drawnWidth) show();
  drawnWidth = innerWidth;
});

save();
show();
if (screenName() === "playing") byId("order").focus();
