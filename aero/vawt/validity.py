from aero.solver.validity import unmeasured_features

__all__ = ["unmeasured_features"]
