; expect: sat
; The quotient of a bound variable changes with that variable and is not one global unknown; width 2 works, hence sat.
(set-logic ALL)
(declare-const width Int)
(assert (forall ((n Int)) (and (<= (* 3 (div n 3)) n) (<= n (+ (* 3 (div n 3)) width)))))
(assert (< width 3))
(check-sat)
