; expect: unsat
; Datatype values are finite trees, so a cycle that shows only after testers are turned into constructors is impossible, hence unsat.
(set-logic ALL)
(declare-datatype Chain ((stop) (link (load Int) (rest Chain))))
(declare-const head Chain)
(assert (not ((_ is stop) head)))
(assert (not ((_ is stop) (rest head))))
(assert (= (rest (rest head)) head))
(check-sat)
