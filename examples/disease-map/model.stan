// The same posterior, with the whole log relative risk in place of u, and the determinant from the map's eigenvalues.
data { int N; int T; int cases[T, N]; vector[N] expected; vector[N] poverty; matrix[N, N] D; matrix[N, N] W; vector[N] lambda; }
parameters { vector[2] beta; real<lower=0, upper=2> sigma; real<lower=0, upper=1> rho; real<lower=-1, upper=1> phi; matrix[N, T] risk; }
model {
  matrix[N, T] u = risk - rep_matrix(beta[1] + beta[2] * poverty, T);
  matrix[N, T] e = append_col(sqrt(1 - square(phi)) * u[, 1], u[, 2:T] - phi * u[, 1:(T - 1)]);
  beta ~ normal(0, 2);
  target += 0.5 * (T * sum(log1m(rho * lambda)) + N * log1m(square(phi))) - N * T * log(sigma);
  target += -0.5 * sum(e .* (D * e - rho * (W * e))) / square(sigma);
  for (t in 1:T) cases[t] ~ poisson_log(log(expected) + risk[, t]);
}
