"""Money as plain functions on arrays: bills, cash flows, indicators and loans. Amounts are in reais."""
