; expect: sat,unsat
; The two arrays differ only if there is a second element.
(declare-sort U 0)
(declare-const u U)
(declare-fun f ((Array U Int)) Int)
(assert (distinct (f (store ((as const (Array U Int)) 0) u 1)) (f ((as const (Array U Int)) 1))))
(check-sat)
(assert (forall ((x U)) (= x u)))
(check-sat)
