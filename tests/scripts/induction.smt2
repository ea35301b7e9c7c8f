; expect: unsat,unsat
; Lengths add up, which needs induction on the first list; and so does a claim about a constant.
(declare-datatype L ((nil) (cons (head Int) (tail L))))
(define-fun-rec size ((l L)) Int (ite ((_ is nil) l) 0 (+ 1 (size (tail l)))))
(define-fun-rec join ((a L) (b L)) L (ite ((_ is nil) a) b (cons (head a) (join (tail a) b))))
(declare-const l L)
(check-sat-assuming ((not (forall ((b L) (a L)) (= (size (join a b)) (+ (size a) (size b)))))))
(check-sat-assuming ((< (size l) 0)))
