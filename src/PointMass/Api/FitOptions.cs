using PointMass.Runs;

namespace PointMass;

/// <summary>How to fit a model. The defaults are meant to be enough.</summary>
public sealed record FitOptions
{
    private readonly int? draws, thin;

    /// <summary>The number of chains.</summary>
    public int Chains { get; init; } = 4;

    /// <summary>The iterations that each chain spends on tuning, and does not keep; the sampler chooses when null.</summary>
    public int? Warmup { get; init; }

    /// <summary>
    /// The draws to keep of each chain. Unless this, <see cref="Thin"/> or <see cref="UntilEss"/> is set, a rough fit goes on for
    /// up to eight times as many iterations, and thins them to the usual 1,000.
    /// </summary>
    public int Draws { get => draws ?? 1000; init => draws = value; }

    /// <summary>The iterations to make for each draw that is kept.</summary>
    public int Thin { get => thin ?? 1; init => thin = value; }

    /// <summary>Fixes the draws; picked at random when null.</summary>
    public long? Seed { get; init; }

    /// <summary>The most threads to use; one for each processor when null. The draws do not depend on it.</summary>
    public int? Threads { get; init; }

    /// <summary>How the latent states are sampled.</summary>
    public SamplerOptions Sampler { get; init; } = new AutoSampler();

    /// <summary>
    /// What to keep: variables, elements such as <c>x[2:3]</c> or <c>N[1,]</c>, and <c>deviance</c>. Null, or <c>*</c> in the
    /// list, stands for every stochastic unknown and every scalar deterministic node.
    /// </summary>
    public IReadOnlyList<string>? Monitor { get; init; }

    /// <summary>Starting values for some or all unknowns, the same for every chain. None are needed.</summary>
    public ModelData? Initial { get; init; }

    /// <summary>Starting values for each chain, in order. Where a chain's own are silent, <see cref="Initial"/> holds.</summary>
    public IReadOnlyList<ModelData>? InitialByChain { get; init; }

    /// <summary>
    /// Whether a monitor or a starting value that the model has no place for is left out with a warning, as in JAGS.
    /// </summary>
    public bool IgnoreUnknownNames { get; init; }

    /// <summary>Whether a model with no observed node is run from its priors, rather than taken for a slip.</summary>
    public bool AllowNoObservations { get; init; }

    /// <summary>
    /// Whether to leave the observations out, for a prior predictive check. They are then drawn like any unknown. Covariates and
    /// constraints stay.
    /// </summary>
    public bool PriorOnly { get; init; }

    /// <summary>
    /// Go on past <see cref="Draws"/> until the chains agree and every bulk and tail effective sample size is at least this.
    /// </summary>
    public int? UntilEss { get; init; }

    /// <summary>
    /// The draws a chain at which to give up on <see cref="UntilEss"/>; 100 times <see cref="Draws"/> when null.
    /// </summary>
    public int? MaxDraws { get; init; }

    /// <summary>Whether the length is left to the default sampler.</summary>
    internal bool HasNoLength => (draws, thin, UntilEss) is (null, null, null) && Sampler is AutoSampler;

    internal static int ThreadsOrDefault(int? threads)
    {
        RequireBetween(1, threads, int.MaxValue, "threads");
        return Math.Min(threads ?? Environment.ProcessorCount, 1024);
    }

    /// <summary>The summary holds all chains' draws of one variable in one array.</summary>
    internal static void RequireDraws(int? draws, int chains, int least = 1, string what = "draws") =>
        RequireBetween(least, draws, 1_000_000_000 / chains, what);

    internal long SeedOrRandom() => Seed ?? Random.Shared.Next(1, 1_000_000_000);

    internal RunInputs InputsWith(string model, ModelData data) =>
        new(model, data.Inputs, Initial?.Inputs ?? DataInputs.None, [.. (InitialByChain ?? []).Select(own => own.Inputs)]);

    /// <exception cref="InputException">An option is out of range.</exception>
    internal void Validate()
    {
        ThreadsOrDefault(Threads);
        RequireBetween(1, Chains, 1000, "chains");
        RequireBetween(0, Warmup, int.MaxValue, "warm-up iterations");
        RequireBetween(1, Thin, int.MaxValue, "iterations for each draw (thin)");
        RequireBetween(1, UntilEss, int.MaxValue, "effective draws to reach");
        RequireDraws(Draws, Chains);
        RequireDraws(MaxDraws, Chains, Draws, "draws at which to give up");
        if (InitialByChain is { Count: var count } && count != Chains)
        {
            throw new InputException(
                $"There are starting values for {count} chains, but {Chains} chains. Give one set for all, or one for each.");
        }

        if (MaxDraws is not null && UntilEss is null)
        {
            throw new InputException(
                "A limit on the draws (--max-draws) applies only with a target (--until-ess). Give both, or use --draws.");
        }
    }

    private static void RequireBetween(int least, int? value, int most, string what)
    {
        if (value < least || value > most)
        {
            throw new InputException(
                $"The number of {what} must be {(value < least ? $"at least {least}" : $"at most {most}")}, not {value}.");
        }
    }
}
