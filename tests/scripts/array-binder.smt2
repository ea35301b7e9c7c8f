; expect: unsat
; A bound array ranges over all arrays, including one that differs from the given array only in cell 0, hence unsat.
(set-logic ALL)
(declare-const mem (Array Int Int))
(assert (forall ((other (Array Int Int)))
  (=> (= (store other 0 5) (store mem 0 5)) (= (select other 0) (select mem 0)))))
(check-sat)
