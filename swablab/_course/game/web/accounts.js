"use strict";
// The season, and what a list of orders comes to in it. season.py keeps the same accounts.

const game = JSON.parse(atob(document.getElementById("game").dataset.game));
const { season } = game;
const { rules } = season;

// One record for each week played. Stock below zero is patients waiting.
function play(orders) {
  let stock = rules.initial_stock;
  return orders.map((order, index) => {
    const opening = stock;
    const capacity = season.capacity[index];
    const demand = season.demand[index];
    const delivered = Math.min(order, capacity);
    stock += delivered - demand;
    const ordering = order > 0 ? rules.order_cost : 0;
    const holding = rules.holding_cost * Math.max(stock, 0);
    const waiting = rules.waiting_cost * Math.max(-stock, 0);
    const cost = ordering + holding + waiting;
    const week = index + 1;
    return { week, opening, order, capacity, delivered, demand, stock, ordering, holding, waiting, cost };
  });
}

const total = (weeks, part = "cost") => weeks.reduce((sum, week) => sum + week[part], 0);
const isOrder = (kits) => Number.isInteger(kits) && kits >= 0 && kits <= game.largest_order;
