; expect: unsat
; Writing every index of an enumeration leaves nothing of the original array, so both results are equal by extensionality, hence unsat.
(set-logic ALL)
(declare-datatype Axis ((ax) (ay) (az)))
(declare-const u (Array Axis Int))
(declare-const v (Array Axis Int))
(assert (distinct (store (store (store u ax 1) ay 2) az 3)
                  (store (store (store v az 3) ax 1) ay 2)))
(check-sat)
