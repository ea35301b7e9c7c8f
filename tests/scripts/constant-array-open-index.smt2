; expect: sat,unsat
; The empty set exists. Over one element, writing that element gives a constant array.
(declare-sort U 0)
(declare-const u U)
(declare-const empty (Array U Bool))
(declare-fun f ((Array U Int)) Int)
(assert (= empty ((as const (Array U Bool)) false)))
(assert (forall ((x U)) (not (select empty x))))
(check-sat)
(assert (forall ((x U)) (= x u)))
(assert (distinct (f (store ((as const (Array U Int)) 0) u 1)) (f ((as const (Array U Int)) 1))))
(check-sat)
