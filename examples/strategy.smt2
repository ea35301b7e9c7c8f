; Whatever two numbers come, a third lies above both.
(assert (forall ((x Real) (y Real)) (exists ((z Real)) (and (> z x) (> z y)))))
(check-sat)
(get-strategy)
