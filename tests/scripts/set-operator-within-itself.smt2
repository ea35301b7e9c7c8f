; expect: unsat,sat
; Each use of the definition needs a binder of its own.
(define-fun both ((s (Set Int)) (t (Set Int))) (Set Int) (intersection s t))
(declare-fun grow ((Set Int)) (Set Int))
(declare-const x (Set Int))
(declare-const y (Set Int))
(assert (select (both (grow (both x y)) y) 7))
(check-sat-assuming ((not (select (grow (both x y)) 7))))
(check-sat-assuming ((not (select x 7))))
