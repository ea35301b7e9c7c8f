; expect: unsat
; Decimals are exact rationals, with leading fraction zeros kept and no rounding; every disjunct is false, hence unsat.
(set-logic ALL)
(assert (or (distinct (+ 0.1 0.2) 0.3)
            (distinct (* 100.0 0.010) 1.0)
            (= (* 3.0 0.33333333333333333333333333) 1.0)
            (forall ((t Real)) (=> (> t 1.0) (>= t 1.00000000000000000000000001)))))
(check-sat)
