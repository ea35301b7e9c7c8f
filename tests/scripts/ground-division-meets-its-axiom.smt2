; expect: unsat,sat
; A division by a constant that turns out to be zero is a term for the axiom.
(declare-const top Int)
(declare-const under Int)
(assert (forall ((n Int)) (=> (> n 0) (= (div n 0) 4))))
(assert (< (- 1) under 1))
(assert (= (div top under) 9))
(check-sat-assuming ((> top 0)))
(check-sat)
