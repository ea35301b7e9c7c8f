; expect: sat
; Expanding a defined function must not capture an argument, even when the same definition is nested in its own argument, hence sat.
(set-logic LIA)
(define-fun has-above ((n Int)) Bool (exists ((k Int)) (> k n)))
(define-fun even ((n Int)) Bool (exists ((k Int)) (= n (* 2 k))))
(assert (forall ((k Int)) (has-above k)))
(assert (forall ((k Int)) (even (+ k (ite (even k) 0 1)))))
(check-sat)
