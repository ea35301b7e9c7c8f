; expect: sat
; Two single points exclude the same reals exactly when they coincide; mark = 3 does it, hence sat.
(set-logic LRA)
(declare-const mark Real)
(assert (forall ((t Real)) (xor (= (* 2.0 t) 6.0) (distinct t mark))))
(check-sat)
