namespace PointMass.Graph;

/// <summary>A law of a vector or a matrix.</summary>
/// <param name="Parameters">For each argument in order, the names that it may have. An unnamed argument has the first.</param>
/// <param name="Expand">Defines the nodes, using scalar laws only.</param>
internal sealed record MultivariateLaw(string[][] Parameters, Action<Expansion> Expand)
{
    public bool IsDiscrete { get; init; }

    /// <summary>The first names of the arguments that may be left out. They then count as 0.</summary>
    public string[] Optional { get; init; } = [];

    /// <summary>The shape of its value, which is usually that of its first argument.</summary>
    public Func<ArrayCall, int[]> Dimensions { get; init; } = call => call.Arguments[0].Dimensions;
}

/// <summary>The multivariate laws by name, with JAGS's aliases and NIMBLE's parameter names.</summary>
internal static class MultivariateLaws
{
    public static IEnumerable<string> Names =>
        "dmnorm dmnorm.vcov dmt dmvt dmulti dmultinom ddirch ddirich dsample dwish dwishart dinvwish dinvwishart dscaled.wishart"
            .Split(' ').Concat(["dcar_normal", "dcar_proper", "dlkj_corr_cholesky"]);

    public static MultivariateLaw? Find(string name) => name switch
    {
        "dmnorm" =>
            new([["mean"], ["prec", "cov", "cholesky"], ["prec_param"]], NormalChain.Normal) { Optional = ["prec_param"] },
        "dmnorm.vcov" => new([["mean"], ["cov"]], NormalChain.Normal),
        "dmt" or "dmvt" => new([["mu"], ["prec", "scale", "cholesky"], ["df"], ["prec_param"]], NormalChain.Student)
        {
            Optional = ["prec_param"],
        },
        "dmulti" or "dmultinom" => new([["prob"], ["size"]], Multinomial.Expand) { IsDiscrete = true },
        "dsample" => new([["prob"], ["size"]], SampleWithoutReplacement.Expand) { IsDiscrete = true },
        "ddirch" or "ddirich" => new([["alpha"]], StickBreaking.Dirichlet),
        "dwish" or "dwishart" => new([["R", "S"], ["df"]], Wishart.Expand),
        "dinvwish" or "dinvwishart" => new([["S", "R"], ["df"]], Wishart.ExpandInverse),
        "dscaled.wishart" => new([["s"], ["df"]], Wishart.ExpandScaled)
        {
            Dimensions = call => [call.Arguments[0].Length, call.Arguments[0].Length],
        },
        "dcar_normal" => new([["adj"], ["weights"], ["num"], ["tau"], ["c"], ["zero_mean"]], Autoregressions.Intrinsic)
        {
            Optional = ["weights", "c", "zero_mean"],
            Dimensions = call => call.Arguments[2].Dimensions,
        },
        "dcar_proper" => new([["mu"], ["C"], ["adj"], ["num"], ["M"], ["tau"], ["gamma"]], Autoregressions.Proper)
        {
            Optional = ["C", "M"],
        },
        "dlkj_corr_cholesky" => new([["eta"], ["p"]], CorrelationRoot.Expand) { Dimensions = CorrelationRoot.Dimensions },
        _ => null,
    };
}
