; expect: sat
; The second axiom gives U one element. It says nothing about arrays over V.
(declare-sort U 0)
(declare-sort V 0)
(declare-const a (Array U Int))
(declare-const b (Array V Int))
(declare-const u U)
(declare-const v V)
(declare-const w V)
(assert (forall ((i U)) (! (> (select a i) 0) :pattern ((select a i)))))
(assert (forall ((m (Array U Int)) (i U)) (! (= (select m i) (select m u)) :pattern ((select m i)))))
(assert (distinct (select b v) (select b w)))
(check-sat)
