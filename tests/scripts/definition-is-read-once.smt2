; expect: unsat
; A later declaration does not change what an earlier definition means.
(declare-fun w (Real) Bool)
(define-fun above ((n Int)) Bool (forall ((x Int)) (=> (> x n) (w x))))
(declare-fun w (Int) Bool)
(assert (above 0))
(assert (not (w 1.0)))
(check-sat)
