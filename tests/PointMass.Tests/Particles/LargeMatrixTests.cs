using static PointMass.Tests.Traps.Quadrature;

namespace PointMass.Tests.Particles;

public sealed class LargeMatrixTests
{
    /// <summary>
    /// The covariance is a state's square plus the identity, so the density of zeros is that of its determinant.
    /// </summary>
    [Fact]
    public void Particle_Gibbs_takes_a_matrix_of_ten_rows_that_depends_on_a_state()
    {
        var model = Model.Parse("""
            model {
              x[1] ~ dnorm(1, 1)
              for (t in 2:4) { x[t] ~ dnorm(x[t - 1], 1) }
              for (i in 1:10) { mu[i] <- 0; for (j in 1:10) { S[i, j] <- x[4]^2 + equals(i, j) } }
              y[1:10] ~ dmnorm.vcov(mu[], S[, ])
            }
            """);
        var options = new FitOptions { Seed = 1, Threads = 1, Sampler = new ParticleGibbsSampler() };
        var found = model.Fit(new ModelData().With("y", new double[10]), options)["x[4]"];

        var exact = Moments(Grid(-10, 12, 2000), x => LogNormal(x, 1, 2) - (Math.Log(1 + (10 * x * x)) / 2), ("x", x => x));
        Assert.Equal(exact[0].Mean, found.Mean, 5 * found.Mcse);
    }
}
