"""Readers: bytes or text in, plain values out. No database."""
