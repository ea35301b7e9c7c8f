; expect: unsat
; Arrays that agree at every index are equal, also as arguments of an uninterpreted function, hence unsat.
(set-logic ALL)
(declare-const old (Array Int Int))
(declare-const new (Array Int Int))
(declare-fun digest ((Array Int Int)) Int)
(assert (forall ((k Int)) (= (select old k) (select new k))))
(assert (< (digest old) (digest new)))
(check-sat)
