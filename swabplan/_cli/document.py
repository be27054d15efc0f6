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
    made, history, record = advice.plan, advice.history, advice.supplier.record
    position = advice.position
    return {
        "item": advice.item,
        "order_quantity": made.order_quantity,
        "reorder_point": made.reorder_point,
        "cost": made.cost,
        "fill_rate": made.fill_rate,
        "demand_rate": made.demand_rate,
        "forecast_days": made.forecast_days,
        "forecast_error": made.forecast_error,
        "expected_delivery": made.expected_delivery,
        "position": position,
        "order_now": None if position is None else position <= made.reorder_point,
        "to_order": advice.to_order,
        "days_of_cover": advice.days_of_cover,
        "safety_stock": made.safety_stock,
        "seasonal": made.seasonal,
        "terms": {name: advice.terms[name] for name in TERMS} | advice.lots,
        "notes": made.notes,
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
        "deliveries": None
        if record is None
        else {
            "orders": len(record),
            "source": record.attrs["source"],
            "repairs": record.attrs["repairs"],
        },
    }
