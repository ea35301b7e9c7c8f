"""A command line for cvc5's wheel on PyPI, which has a parser but no program."""

import sys

import cvc5


def main(argument: str) -> None:
    solver = cvc5.Solver(cvc5.TermManager())
    if argument == "--version":
        print("cvc5", cvc5.__version__)
        return
    parser = cvc5.InputParser(solver)
    parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, argument)
    while not (command := parser.nextCommand()).isNull():
        print(command.invoke(solver, parser.getSymbolManager()), end="", flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
