; expect: unsat
; A selector on the wrong constructor is still a function, so two values that are both empty give the same result, hence unsat.
(set-logic ALL)
(declare-datatype Slot ((vacant) (taken (item Int))))
(declare-const one Slot)
(declare-const two Slot)
(assert (not (or ((_ is taken) one) ((_ is taken) two))))
(assert (< (item one) (item two)))
(check-sat)
