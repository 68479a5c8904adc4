"""The least-cost mix of sun, wind, water, biogas and batteries at a stated reliability (docs/rural.md)."""
