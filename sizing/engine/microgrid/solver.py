"""HiGHS, within a time limit."""

from typing import Any

import highspy

Status = highspy.HighsModelStatus


class OutOfTimeError(Exception):
    pass


def new_solver(**options: Any) -> Any:
    solver = highspy.Highs()
    for name, value in ({"output_flag": False} | options).items():
        solver.setOptionValue(name, value)
    return solver


def run(solver: Any, seconds: float) -> bool:
    """Whether it has a solution."""
    solver.setOptionValue("time_limit", solver.getRunTime() + max(seconds, 0.0))
    solver.run()
    if seconds <= 0 or solver.getModelStatus() == Status.kTimeLimit:
        raise OutOfTimeError
    if solver.getModelStatus() not in (Status.kOptimal, Status.kInfeasible):
        raise ArithmeticError(f"HiGHS ended with {solver.getModelStatus()}")
    return bool(solver.getModelStatus() == Status.kOptimal)
