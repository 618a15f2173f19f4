"""Rotors and polars written for other programs, with what those programs will not see."""
