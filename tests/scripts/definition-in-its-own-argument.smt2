; expect: unsat
; Each use of a definition binds variables of its own.
(define-fun either ((p Bool) (n Int)) Bool (exists ((k Int)) (and (= k (+ n 1)) (or p (= k 5)))))
(define-fun twice ((n Int)) Bool (either (either false n) (+ n 1)))
(assert (or (twice 2) (not (twice 3)) (not (twice 4))))
(check-sat)
