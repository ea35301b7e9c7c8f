; expect: sat,unsat,unsat
; Functions, constants, definitions and assertions may be polymorphic.
(declare-sort-parameter A)
(declare-datatype List (par (T) ((nil) (cons (head T) (tail (List T))))))
(declare-fun same (A) A)
(declare-const any A)
(define-fun single ((a A)) (List A) (cons a (as nil (List A))))
(define-fun other ((a A)) Bool (exists ((b A)) (distinct a b)))
(assert (distinct (single (same 1)) (single (as any Int))))
(assert (and (same false) (other 1) (other true)))
(check-sat)
(check-sat-assuming ((= (head (single 2)) 3)))
(assert (forall ((a A)) (= (same a) a)))
(check-sat)
