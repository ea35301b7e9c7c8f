; expect: unsat,sat
(set-option :global-declarations true)
(define-fun-rec twice ((n Int)) Int (+ n n))
(reset-assertions)
(check-sat-assuming ((= (twice 2) 5)))
(reset)
(check-sat)
