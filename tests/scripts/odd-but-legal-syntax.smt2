; expect: unsat
; A keyword needs no space before it, and a pattern list may be empty.
(declare-const p Bool)
(assert (! p:named first))
(assert (forall ((x Int)) (! (> x 0) :pattern ())))
(check-sat)
