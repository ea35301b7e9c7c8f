; expect: unsat
; A datatype with a single value makes every array into it equal, even with an infinite index sort, hence unsat.
(set-logic ALL)
(declare-datatype Only ((only)))
(declare-const m1 (Array Int Only))
(declare-const m2 (Array Int Only))
(assert (distinct m1 m2))
(check-sat)
