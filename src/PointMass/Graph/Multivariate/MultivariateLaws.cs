namespace PointMass.Graph;

/// <summary>A law of a vector or a matrix, which has the shape of the law's first argument.</summary>
/// <param name="Parameters">For each argument in order, the names that it may have. An unnamed argument has the first.</param>
/// <param name="Expand">Defines the nodes, using scalar laws only.</param>
internal sealed record MultivariateLaw(string[][] Parameters, Action<Expansion> Expand)
{
    public bool IsDiscrete { get; init; }

    /// <summary>Whether it is instead a square matrix, with a row for each element of that argument.</summary>
    public bool IsSquareOfVector { get; init; }
}

/// <summary>The multivariate laws by name, with JAGS's aliases and NIMBLE's parameter names.</summary>
internal static class MultivariateLaws
{
    public static IEnumerable<string> Names =>
        "dmnorm dmnorm.vcov dmt dmvt dmulti dmultinom ddirch ddirich dsample dwish dwishart dinvwish dinvwishart dscaled.wishart"
            .Split(' ');

    public static MultivariateLaw? Find(string name) => name switch
    {
        "dmnorm" => new([["mean"], ["prec", "cov"]], NormalChain.Normal),
        "dmnorm.vcov" => new([["mean"], ["cov"]], NormalChain.Normal),
        "dmt" or "dmvt" => new([["mu"], ["prec", "scale"], ["df"]], NormalChain.Student),
        "dmulti" or "dmultinom" => new([["prob"], ["size"]], Multinomial.Expand) { IsDiscrete = true },
        "dsample" => new([["prob"], ["size"]], SampleWithoutReplacement.Expand) { IsDiscrete = true },
        "ddirch" or "ddirich" => new([["alpha"]], StickBreaking.Dirichlet),
        "dwish" or "dwishart" => new([["R", "S"], ["df"]], Wishart.Expand),
        "dinvwish" or "dinvwishart" => new([["S", "R"], ["df"]], Wishart.ExpandInverse),
        "dscaled.wishart" => new([["s"], ["df"]], Wishart.ExpandScaled) { IsSquareOfVector = true },
        _ => null,
    };
}
