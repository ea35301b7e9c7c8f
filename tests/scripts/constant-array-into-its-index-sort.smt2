; expect: sat,unsat
; Each read of the constant array is an element, and so another index to read it at.
(declare-sort Place 0)
(declare-const nowhere Place)
(declare-const here Place)
(declare-fun depth ((Array Place Place)) Int)
(define-fun blank () (Array Place Place) ((as const (Array Place Place)) nowhere))
(assert (< (depth blank) (depth (store blank here here))))
(check-sat)
(check-sat-assuming ((= here nowhere)))
