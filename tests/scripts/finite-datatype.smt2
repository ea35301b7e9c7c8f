; expect: unsat
; A datatype with one constant and one Bool field has exactly three values, so four different function results cannot exist, hence unsat.
(set-logic ALL)
(declare-datatype Vote ((absent) (cast (yes Bool))))
(declare-fun ballot (Int) Vote)
(assert (distinct (ballot 1) (ballot 2) (ballot 3) (ballot 4)))
(check-sat)
