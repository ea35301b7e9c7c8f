; expect: unsat,unsat,sat,unsat,unsat,sat
; z3's sets, its lists, and its arrays over several indices.
(declare-const s (Set Int))
(declare-const t (Set Int))
(declare-const l (List Int))
(declare-const grid (Array Int Int Bool))
(check-sat-assuming ((distinct (complement (union s t)) (intersection (complement s) ((_ map not) t)))))
(check-sat-assuming ((subset s t) (select (setminus s t) 1)))
(check-sat-assuming ((subset s t) (distinct s t)))
(check-sat-assuming ((= l (insert 1 nil)) (distinct (tail l) nil)))
(check-sat-assuming ((= grid (store ((as const (Array Int Int Bool)) false) 1 2 true)) (select grid 2 1)))
(check-sat-assuming ((select (store grid 1 2 false) 1 3)))
