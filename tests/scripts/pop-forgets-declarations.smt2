; expect: unsat,sat
; After pop a datatype name can be declared anew with more values and nothing learnt about the old one remains, hence unsat, sat.
(set-logic ALL)
(push 1)
(declare-datatype Mode ((idle) (busy)))
(declare-const now Mode)
(assert (distinct now idle busy))
(check-sat)
(pop 1)
(declare-datatype Mode ((idle) (busy) (broken)))
(declare-const now Mode)
(assert (distinct now idle busy))
(check-sat)
