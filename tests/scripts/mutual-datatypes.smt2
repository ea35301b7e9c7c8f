; expect: unsat
; Acyclicity also holds across mutually recursive datatypes, so no folder is among its own entries, hence unsat.
(set-logic ALL)
(declare-datatypes ((Folder 0) (Entries 0))
  (((folder (tag Int) (content Entries))) ((done) (entry (first Folder) (others Entries)))))
(assert (exists ((f Folder) (g Folder) (e Entries)) (= (content f) (entry g (entry f e)))))
(check-sat)
