"""Advice as JSON. Within a format version, fields are added but never removed or changed."""

import json
from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from swabplan._cli.advice import Advice
from swabplan._cli.options import TERMS

FORMAT_VERSION = 1


def as_json(options: Namespace, results: Sequence[Advice]) -> str:
    document = {
        "format_version": FORMAT_VERSION,
        "inputs": {name: getattr(options, name) for name in TERMS},
        "plans": [_entry(advice) for advice in results if not advice.error],
        "errors": [{"item": each.item, "message": each.error} for each in results if each.error],
    }
    return json.dumps(document, indent=2, allow_nan=False)


def _entry(advice: Advice) -> dict[str, Any]:
    plan, history, record = advice.plan, advice.history, advice.supplier.record
    position = advice.position
    deliveries = None
    if record is not None:
        deliveries = {"orders": len(record), "source": record.source, "repairs": record.repairs}
    return {
        "item": advice.item,
        "order_quantity": plan.order_quantity,
        "reorder_point": plan.reorder_point,
        "cost": plan.cost,
        "fill_rate": plan.fill_rate,
        "demand_rate": plan.demand_rate,
        "forecast_days": plan.forecast_days,
        "forecast_error": plan.forecast_error,
        "expected_delivery": plan.expected_delivery,
        "position": position,
        "order_now": None if position is None else position <= plan.reorder_point,
        "to_order": advice.to_order,
        "days_of_cover": advice.days_of_cover,
        "safety_stock": plan.safety_stock,
        "seasonal": plan.seasonal,
        "terms": {name: advice.terms[name] for name in TERMS} | advice.lots,
        "notes": plan.notes,
        "history": {
            "period": history.attrs["period"],
            "first": history.index[0].date().isoformat(),
            "last": history.index[-1].date().isoformat(),
            "periods": len(history),
            "unknown": int(history.isna().sum()),
            "total": float(history.sum()),
            "source": history.attrs["source"],
            "repairs": history.attrs["repairs"],
        },
        "deliveries": deliveries,
    }
