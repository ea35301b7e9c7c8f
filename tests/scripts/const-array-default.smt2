; expect: unsat
; With an Int index finitely many writes leave some cell at its default, so arrays with different defaults stay different, hence unsat.
(set-logic ALL)
(declare-const i Int)
(declare-const j Int)
(assert (= (store ((as const (Array Int Int)) 4) i 9)
           (store ((as const (Array Int Int)) 9) j 4)))
(check-sat)
