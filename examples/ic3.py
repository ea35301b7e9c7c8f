"""A small IC3 (Bradley) for arithmetic, with model-based projection for predecessors.

A cube is a list of literals over the state. Frame k lists cubes that no run reaches in k steps.
"""

from sente import And, Exists, ExprRef, Ints, Not, Or, Solver, is_and, is_eq, sat, substitute

Cube = list[ExprRef]

x, y, next_x, next_y = Ints("x y next_x next_y")
START = And(x == 0, y == 0)
STEP = Or(And(next_x == x + 1, next_y == y + 1), And(x > 0, next_x == x - 1, next_y == y))
BAD = y < x

frames: list[list[Cube]] = [[]]
solver = Solver()


def primed(formula: ExprRef) -> ExprRef:
    return substitute(formula, (x, next_x), (y, next_y))


def frame(level: int) -> ExprRef:
    return And([Not(And(cube)) for cube in frames[level]]) if level else START


def literals(formula: ExprRef) -> Cube:
    """An equation becomes two bounds, so that one of them can go."""
    if is_and(formula):
        return [literal for part in formula.children() for literal in literals(part)]
    if is_eq(formula):
        return [formula.arg(0) <= formula.arg(1), formula.arg(0) >= formula.arg(1)]
    return [formula]


def can_enter(cube: Cube, level: int) -> bool:
    """Whether a step leads into the cube from the frame below, and from outside it."""
    return solver.check(frame(level - 1), Not(And(cube)), STEP, primed(And(cube))) == sat


def generalize(cube: Cube, level: int) -> Cube:
    for literal in list(cube):
        rest = [other for other in cube if other is not literal]
        if solver.check(START, And(rest)) != sat and not can_enter(rest, level):
            cube = rest
    return cube


def block(cube: Cube, level: int) -> bool:
    """False if a run reaches it."""
    if solver.check(START, And(cube)) == sat:
        return False
    while can_enter(cube, level):
        before = solver.mbp(Exists([next_x, next_y], And(STEP, primed(And(cube)))))
        if not block(literals(before), level - 1):
            return False
    lemma = generalize(cube, level)
    for cubes in frames[1 : level + 1]:
        cubes.append(lemma)
    return True


def find_invariant() -> ExprRef | None:
    while block(literals(BAD), len(frames) - 1) if frames[1:] else solver.check(START, BAD) != sat:
        frames.append([])
        for level in range(1, len(frames) - 1):
            rising = [cube for cube in frames[level] if not can_enter(cube, level + 1)]
            if len(rising) == len(frames[level]):
                return frame(level)
            frames[level + 1] += rising
    return None


invariant = find_invariant()
print("unsafe" if invariant is None else f"safe: {invariant}")
