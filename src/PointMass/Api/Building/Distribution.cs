namespace PointMass;

/// <summary>
/// A law with its arguments, for a model that is being built. Spreads are standard deviations, not precisions. Immutable.
/// </summary>
public sealed class Distribution
{
    private readonly Fragment law;
    private readonly Quantity? lower;
    private readonly Quantity? upper;

    internal Distribution(Fragment law, Quantity? lower = null, Quantity? upper = null) =>
        (this.law, this.lower, this.upper) = (law, lower, upper);

    internal Fragment Fragment =>
        lower is null && upper is null
            ? law
            : Fragment.Of($"{law.Text} T({lower}, {upper})", law, lower?.Fragment, upper?.Fragment);

    /// <summary>The normal law.</summary>
    public static Distribution Normal(Quantity mean, Quantity sd) => Named("dnorm", mean, Precision(sd));

    /// <summary>The law of a number whose logarithm is normal with this mean and standard deviation.</summary>
    public static Distribution LogNormal(Quantity meanLog, Quantity sdLog) => Named("dlnorm", meanLog, Precision(sdLog));

    /// <summary>Student's t law, shifted and scaled.</summary>
    public static Distribution StudentT(Quantity location, Quantity scale, Quantity degreesOfFreedom) =>
        Named("dt", location, Precision(scale), degreesOfFreedom);

    /// <summary>The uniform law on an interval.</summary>
    public static Distribution Uniform(Quantity lower, Quantity upper) => Named("dunif", lower, upper);

    /// <summary>The gamma law, whose mean is shape / rate.</summary>
    public static Distribution Gamma(Quantity shape, Quantity rate) => Named("dgamma", shape, rate);

    /// <summary>The exponential law, whose mean is 1 / rate.</summary>
    public static Distribution Exponential(Quantity rate) => Named("dexp", rate);

    /// <summary>The beta law, whose mean is a / (a + b).</summary>
    public static Distribution Beta(Quantity a, Quantity b) => Named("dbeta", a, b);

    /// <summary>1 with the given probability, else 0.</summary>
    public static Distribution Bernoulli(Quantity probability) => Named("dbern", probability);

    /// <summary>The number of successes in so many trials.</summary>
    public static Distribution Binomial(Quantity probability, Quantity trials) => Named("dbin", probability, trials);

    /// <summary>The Poisson law.</summary>
    public static Distribution Poisson(Quantity mean) => Named("dpois", mean);

    /// <summary>The number of failures before <paramref name="size"/> successes. The size need not be whole.</summary>
    public static Distribution NegativeBinomial(Quantity probability, Quantity size) => Named("dnegbin", probability, size);

    /// <summary>A category, counted from 1, with probabilities in proportion to a vector of weights.</summary>
    public static Distribution Categorical(Quantity weights) => Named("dcat", weights);

    /// <summary>
    /// Any law of BUGS by its name, such as <c>dweib</c> or <c>dmnorm</c>, with its arguments as JAGS takes them.
    /// </summary>
    /// <exception cref="ArgumentException"><paramref name="law"/> is not a name.</exception>
    public static Distribution Named(string law, params Quantity[] arguments) => new(Fragment.Call(law, arguments));

    /// <summary>This law confined to an interval, ends included, and renormalised. An end that is null stays as it was.</summary>
    public Distribution Truncated(Quantity? lower = null, Quantity? upper = null) =>
        new(law, lower ?? this.lower, upper ?? this.upper);

    /// <summary>The same law in BUGS.</summary>
    public override string ToString() => Fragment.Text;

    private static Quantity Precision(Quantity sd) => Quantity.Pow(sd, -2);
}
