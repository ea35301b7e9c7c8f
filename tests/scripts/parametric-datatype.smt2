; expect: sat
; Each instance of a parametric datatype has its own size: nesting an option twice over Bool gives four values, hence sat.
(set-logic ALL)
(declare-datatypes ((Opt 1)) ((par (E) ((nothing) (just (it E))))))
(declare-const inner (Opt Bool))
(declare-const outer (Opt (Opt Bool)))
(assert (= inner (as nothing (Opt Bool))))
(assert (distinct outer (as nothing (Opt (Opt Bool))) (just inner) (just (just true))))
(check-sat)
