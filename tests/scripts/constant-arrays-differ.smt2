; expect: sat
; The two arrays differ in every cell.
(assert (distinct ((as const (Array Int Int)) 0) ((as const (Array Int Int)) 2)))
(check-sat)
