; expect: sat
; Two functions share a name. The one whose sorts fit exactly is meant.
(declare-fun kind (Int) Int)
(declare-fun kind (Real) Int)
(assert (distinct (kind 3) (kind 3.0)))
(check-sat)
