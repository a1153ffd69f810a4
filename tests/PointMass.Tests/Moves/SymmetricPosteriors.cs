using MathNet.Numerics.Distributions;

namespace PointMass.Tests.Moves;

/// <summary>Models whose likelihoods have a symmetry that their priors lack.</summary>
internal static class SymmetricPosteriors
{
    /// <summary>The first loading is held positive, which blocks the flip.</summary>
    public static ExactPosterior Factor() => new("""
        l[1] ~ dnorm(0, 4) T(0, )
        for (j in 2:3) { l[j] ~ dnorm(0.3, 1) }
        f[1] ~ dnorm(0, 1)
        f[2] ~ dnorm(0.5 * f[1], 1)
        for (t in 1:2) { for (j in 1:3) { y[3 * (t - 1) + j] ~ dnorm(l[j] * f[t], 0.5) } }
        """, "y=0.3,1,-1,0.2,1.5,-1", ["l", "f"], random =>
    {
        double[] l = [Math.Abs(Normal.Sample(random, 0, 0.5)), Normal.Sample(random, 0.3, 1), Normal.Sample(random, 0.3, 1)];
        double first = Normal.Sample(random, 0, 1);
        double[] f = [first, Normal.Sample(random, 0.5 * first, 1)];
        return ([.. l, .. f],
            ExactPosterior.Closeness([0.3, 1, -1, 0.2, 1.5, -1], [.. f.SelectMany(_ => l, (a, b) => a * b)], 0.5));
    });

    /// <summary>Its weights are held as the fractions of a broken stick, so a swap has a Jacobian.</summary>
    public static ExactPosterior Mixture() => new("""
        w[1:3] ~ ddirch(c(2, 3, 4))
        for (k in 1:3) { mu[k] ~ dnorm(0.3 * k, 1) }
        for (i in 1:3) { z[i] ~ dcat(w[]); y[i] ~ dnorm(mu[z[i]], 1) }
        """, "y=-1,0.5,2", ["fractions behind w[1]", "mu"], random =>
    {
        double[] w = Dirichlet.Sample(random, [2, 3, 4]);
        double[] mu = [.. Enumerable.Range(1, 3).Select(k => Normal.Sample(random, 0.3 * k, 1))];
        double Chance(double y) => w.Zip(mu, (weight, mean) => weight * ExactPosterior.Closeness([y], [mean], 1)).Sum();
        return ([w[0], w[1] / (1 - w[0]), .. mu], Chance(-1) * Chance(0.5) * Chance(2));
    });
}
