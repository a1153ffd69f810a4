list(N = N, T = T, cases = cases, expected = expected, poverty = poverty, D = D, W = W,
     lambda = eigen(W / sqrt(outer(diag(D), diag(D))), symmetric = TRUE)$values)
