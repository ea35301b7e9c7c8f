; expect: unsat
; Quantified operands of xor occur in both polarities and cannot just be skolemized; both operands say that n is even, hence unsat.
(set-logic LIA)
(declare-const n Int)
(assert (xor (exists ((k Int)) (= n (* 2 k)))
             (forall ((k Int)) (distinct n (+ (* 2 k) 1)))))
(check-sat)
