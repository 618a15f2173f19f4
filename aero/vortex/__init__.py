"""The two free-vortex methods, `plane` and `line`, and the one driver that marches both.

Equations (P1) and on are those of docs/theory/free-vortex.md; (L1) and on, of lifting-line.md.
"""
