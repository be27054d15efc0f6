// The last screen: the player beside the rivals.

function showEnding(weeks) {
  const rivals = Object.entries(season.rivals).map(([key, rival]) => ({
    ...rival,
    name: game.names[key],
    weeks: play(rival.orders),
  }));
  const buyers = [{ name: "You", weeks }, ...rivals];
  const parts = ["cost", "ordering", "holding", "waiting"];

  byId("total").textContent = `Your season cost ${dollars(total(weeks))}`;
  showNews(byId("last-news"), weeks.at(-1));
  byId("verdict").textContent = verdict(total(weeks), rivals);
  byId("scores").replaceChildren(table(
    ["Buyer", "Total", "Ordering", "Holding", "Waiting"],
    buyers.map((buyer) => [buyer.name, ...parts.map((part) => dollars(total(buyer.weeks, part)))]),
  ));
  byId("habit").textContent = `${habit(weeks)} Each rival orders when its stock falls to a reorder point, ` +
    "and asks for enough to reach a level. These are the first week's; all three wind down as the season ends.";
  byId("levels").replaceChildren(table(
    ["Rival", "Reorder point", "Orders up to", "Expected cost"],
    rivals.map((rival) => [rival.name, rival.reorder_point, rival.order_up_to, dollars(rival.expected_cost)]),
  ));
  const { eoq, paper, optimal } = season.rivals;
  byId("luck").textContent = "The optimal policy is the best on average, not in every season. It loses to the EOQ in " +
    `about ${eoq.beats_optimal}% of seasons, and to the paper's policy in about ${paper.beats_optimal}%. It earns its lead in the bad seasons. ` +
    `One season in ten costs it more than ${dollars(optimal.high_cost)}. That figure is ${dollars(paper.high_cost)} for the paper's policy, and ` +
    `${dollars(eoq.high_cost)} for the EOQ. So judge a decision by what you knew when you made it. ${game.how_picked}`;
  byId("record").replaceChildren(weeksTable(weeks, ["week", "order", "capacity", "delivered", "demand", "stock", "cost"]));

  const boxes = buyers.map(() => element("div", {}));
  byId("charts").replaceChildren(...buyers.map((buyer, place) =>
    element("div", {}, element("h3", {}, `${buyer.name}: ${dollars(total(buyer.weeks))}`), boxes[place])));
  buyers.forEach((buyer, place) => {
    const label = `${buyer.name}. Closing stock by week: ${buyer.weeks.map((week) => number(week.stock)).join(", ")}.`;
    drawChart(boxes[place], buyer.weeks, label, buyers.flatMap((each) => each.weeks));
  });
}

function verdict(cost, rivals) {
  const beaten = rivals.filter((rival) => cost < total(rival.weeks)).length;
  const gap = cost - total(play(season.rivals.optimal.orders));
  const opening = `You beat ${["none", "one", "two", "all"][beaten]} of the three rivals, and paid`;
  if (gap === 0) return `${opening} just what the optimal policy did.`;
  if (gap > 0) return `${opening} ${dollars(gap)} more than the optimal policy did on the same luck.`;
  return `${opening} ${dollars(-gap)} less than the optimal policy. That can happen in one season, but not on average.`;
}

function habit(weeks) {
  const placed = weeks.filter((week) => week.order > 0);
  if (placed.length === 0) return "You never ordered.";
  const median = (of) => number(placed.map(of).sort((a, b) => a - b)[Math.floor(placed.length / 2)]);
  const short = placed.filter((week) => week.delivered < week.order).length;
  return `You placed ${count(placed.length, "order")}, of which ${short} fell short. Typically you ordered ` +
    `at a stock of ${median((week) => week.opening)}, and up to ${median((week) => week.opening + week.order)}.`;
}
