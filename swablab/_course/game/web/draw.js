// Words, tables and the chart. All text goes in as text, never as markup.

const byId = (id) => document.getElementById(id);
const number = (value) => value.toLocaleString("en-US").replace("-", "−");
const dollars = (value) => `$${number(value)}`;
const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;

function element(tag, attributes, ...children) {
  const drawn = ["svg", "line", "rect", "polyline", "circle", "text"].includes(tag);
  const node = document.createElementNS(`http://www.w3.org/${drawn ? "2000/svg" : "1999/xhtml"}`, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function table(headings, rows) {
  const row = ([first, ...rest]) =>
    element("tr", {}, element("th", { scope: "row" }, first), ...rest.map((cell) => element("td", {}, cell)));
  const head = element("tr", {}, ...headings.map((text) => element("th", { scope: "col" }, text)));
  return element("table", {}, element("thead", {}, head), element("tbody", {}, ...rows.map(row)));
}

function weeksTable(weeks, parts) {
  const headings = parts.map((part) => part[0].toUpperCase() + part.slice(1));
  return table(headings, weeks.map((week) => parts.map((part) => number(week[part]))));
}

// What happened in a week. The capacity is told only if the delivery showed it.
function showNews(box, { week, order, delivered, demand, stock, ordering, holding, waiting, cost }) {
  let delivery = `all you ordered arrived: ${count(order, "kit")}.`;
  if (order === 0) delivery = "you ordered nothing.";
  if (delivered < order) delivery = `the supplier fell short. Only ${delivered} of your ${number(order)} kits arrived.`;
  const left = stock < 0 ? `the week ended with ${number(-stock)} waiting` : `you had ${count(stock, "kit")} left`;
  const parts = Object.entries({ ordering, holding, waiting }).filter(([, paid]) => paid > 0);
  const bill = parts.map(([part, paid]) => `${dollars(paid)} for ${part}`).join(" and ");
  box.classList.toggle("short", delivered < order);
  box.replaceChildren(
    element("strong", {}, `In week ${week}, ${delivery}`),
    ` ${count(demand, "patient")} came, and ${left}. You paid ${cost > 0 ? bill : "nothing"}.`,
  );
}

// Draws `weeks` across `box`, on a scale that also fits `alongside`, so that charts can be compared.
function drawChart(box, weeks, label, alongside = weeks) {
  const [width, height] = [Math.max(box.clientWidth, 240), 190];
  const margin = { left: 38, right: 10, top: 20, bottom: 22 };
  const stocks = alongside.map((week) => week.stock);
  const highest = Math.max(...rules.capacities, ...stocks);
  const lowest = Math.min(-rules.most_demand, ...stocks);
  const step = 100 * Math.ceil((highest - lowest) / 600);
  const x = (week) => margin.left + ((width - margin.left - margin.right) * week) / (rules.weeks + 0.5);
  const y = (kits) => margin.top + ((height - margin.top - margin.bottom) * (highest - kits)) / (highest - lowest);
  const chart = element("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label });
  const add = (...details) => chart.append(element(...details));

  const backlog = { x: x(0), y: y(0), width: x(rules.weeks + 0.5) - x(0), height: y(lowest) - y(0) };
  add("rect", { class: "backlog", ...backlog });
  add("text", { x: width - margin.right - 4, y: y(lowest) - 5, class: "end" }, "patients waiting");
  add("text", { x: margin.left - 5, y: 10, class: "end" }, "kits");
  for (let kits = step * Math.ceil(lowest / step) + 0; kits <= highest; kits += step) {
    add("line", { x1: x(0), x2: x(rules.weeks + 0.5), y1: y(kits), y2: y(kits), class: "grid" });
    add("text", { x: margin.left - 5, y: y(kits) + 4, class: "end" }, number(kits));
  }
  for (let week = 0; week <= rules.weeks; week += 5) add("text", { x: x(week), y: height - 5 }, week || "week");
  for (const { week, order, delivered } of weeks.filter((week) => week.order > 0)) {
    for (const [kind, kits] of [["ordered", Math.min(order, highest)], ["delivered", delivered]]) {
      add("rect", { class: kind, x: x(week - 0.3), y: y(kits), width: x(0.6) - x(0), height: y(0) - y(kits) });
    }
  }
  const points = [rules.initial_stock, ...weeks.map((week) => week.stock)].map((kits, week) => [x(week), y(kits)]);
  add("polyline", { points: points.join(" ") });
  add("circle", { cx: points.at(-1)[0], cy: points.at(-1)[1], r: 3.5 });
  box.replaceChildren(chart);
}
