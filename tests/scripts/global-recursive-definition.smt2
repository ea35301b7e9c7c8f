; expect: unsat
; A global definition outlives pop whole, with its body.
(set-option :global-declarations true)
(push 1)
(define-fun-rec twice ((n Int)) Int (+ n n))
(pop 1)
(assert (= (twice 2) 5))
(check-sat)
