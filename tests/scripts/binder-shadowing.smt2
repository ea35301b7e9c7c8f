; expect: sat
; A let-bound term keeps the outer variable even where an inner quantifier reuses its name; a larger integer always exists, hence sat.
(set-logic LIA)
(assert (forall ((n Int)) (let ((next (+ n 1))) (exists ((n Int)) (> n next)))))
(check-sat)
