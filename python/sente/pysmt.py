"""Sente as a solver and as a quantifier eliminator of pySMT, both under the name "sente"."""

import io
import shutil
import sysconfig
from typing import Any

from pysmt.logics import AUFLIRA, BV, LIA, LRA, QF_AUFBV, UFBV, UFLIRA
from pysmt.shortcuts import get_env
from pysmt.smtlib.parser import SmtLibParser
from pysmt.smtlib.printers import to_smtlib
from pysmt.smtlib.solver import SmtLibSolver
from pysmt.solvers.qelim import QuantifierEliminator

from .native import Native
from .terms import quote


class SenteSolver(SmtLibSolver):  # type: ignore[misc]
    LOGICS = (LIA, LRA, UFLIRA, AUFLIRA, BV, UFBV, QF_AUFBV)
    UNSAT_CORE_SUPPORT = False

    def __init__(self, environment: Any, logic: Any, **options: Any) -> None:
        program = shutil.which("sente", path=sysconfig.get_path("scripts")) or "sente"
        super().__init__([program], environment, logic, LOGICS=self.LOGICS, **options)

    def _get_answer(self) -> str:
        """pySMT 0.9.6 leaves the line break after a reply to get-value unread."""
        return str(super()._get_answer() or super()._get_answer())


class SenteEliminator(QuantifierEliminator):  # type: ignore[misc]
    LOGICS = (LIA, LRA, BV)

    def __init__(self, environment: Any, logic: Any = None) -> None:
        super().__init__()
        self.environment, self.logic = environment, logic

    def eliminate_quantifiers(self, formula: Any) -> Any:
        declarations = "".join(
            f"(declare-fun {quote(v.symbol_name())} {v.symbol_type().as_smtlib()})"
            for v in formula.get_free_variables()
        )
        result = Native().ask(f"{declarations}(get-qe {to_smtlib(formula)})")
        return (
            SmtLibParser(self.environment)
            .get_script(io.StringIO(f"{declarations}(assert {result})"))
            .get_last_formula()
        )

    def _exit(self) -> None:
        """It holds nothing."""


def register(environment: Any = None) -> None:
    factory = (environment or get_env()).factory
    factory._all_solvers["sente"] = SenteSolver
    factory._all_qelims["sente"] = SenteEliminator
