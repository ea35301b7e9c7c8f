"""Sente's tool-info module for BenchExec: `<benchmark tool="sente_bench.benchexec_tool">`."""

from typing import Any

from benchexec import result
from benchexec.tools.template import BaseTool2


class Tool(BaseTool2):  # type: ignore[misc]
    """Sente, a solver for quantified SMT formulas. As for SMT-COMP, sat is true and unsat is false."""

    def executable(self, tool_locator: Any) -> str:
        return str(tool_locator.find_executable("sente"))

    def name(self) -> str:
        return "Sente"

    def version(self, executable: str) -> str:
        return str(self._version_from_tool(executable, line_prefix="Sente"))

    def cmdline(self, executable: str, options: list[str], task: Any, rlimits: Any) -> list[str]:
        return [executable, *options, task.single_input_file]

    def determine_result(self, run: Any) -> str:
        answers = {
            "sat": result.RESULT_TRUE_PROP,
            "unsat": result.RESULT_FALSE_PROP,
            "unknown": result.RESULT_UNKNOWN,
        }
        found = [answers[line.strip()] for line in run.output if line.strip() in answers]
        return str(found[-1] if found and not run.exit_code else result.RESULT_ERROR)
