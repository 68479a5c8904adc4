"""From validated input to plain values: defaults, climate, tariff and equipment."""
