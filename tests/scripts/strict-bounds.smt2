; expect: sat
; Between two different reals lies a third, however close they are, so no fixed epsilon may stand in for strictness, hence sat.
(set-logic LRA)
(declare-const gap Real)
(assert (< 0.0 gap 0.000000000000000000000000000001))
(assert (forall ((lo Real) (hi Real))
  (=> (< lo hi (+ lo gap)) (exists ((mid Real)) (< lo mid hi)))))
(check-sat)
