; expect: unsat
; No trigger reads `owner`: the instances come from the indices that are written.
(set-option :smt.mbqi false)
(declare-sort Thread 0)
(declare-const owner (Array Thread Int))
(declare-const a Thread)
(declare-const b Thread)
(define-fun only ((t Thread)) (Set Thread) (store ((as const (Set Thread)) false) t true))
(define-fun owned ((n Int)) (Set Thread) ((_ map (= (Int Int) Bool)) owner ((as const (Array Thread Int)) n)))
(assert (subset (only a) (owned 0)))
(assert (subset (only b) (owned 1)))
(assert (= a b))
(check-sat)
