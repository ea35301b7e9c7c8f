; expect: sat
; Implication groups to the right, minus and div to the left, xor is parity and = is a chain; all of these are true, hence sat.
(set-logic ALL)
(assert (=> false true false))
(assert (xor true true true))
(assert (not (= false false true)))
(assert (= (- 20 5 3) 12))
(assert (= (div 100 10 5) 2))
(check-sat)
