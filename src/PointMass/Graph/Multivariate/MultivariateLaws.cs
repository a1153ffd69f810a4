namespace PointMass.Graph;

/// <summary>A law of a vector or a matrix, which has the shape of the law's first argument.</summary>
/// <param name="Parameters">For each argument in order, the names that it may have. An unnamed argument has the first.</param>
/// <param name="Expand">Defines the nodes, using scalar laws only.</param>
internal sealed record MultivariateLaw(string[][] Parameters, Action<Expansion> Expand)
{
    public bool IsDiscrete { get; init; }
}

/// <summary>The multivariate laws by name, with JAGS's aliases and NIMBLE's parameter names.</summary>
internal static class MultivariateLaws
{
    public static IEnumerable<string> Names => "dmnorm dmnorm.vcov dmt dmvt dmulti ddirch ddirich dwish dinvwish".Split(' ');

    public static MultivariateLaw? Find(string name) => name switch
    {
        "dmnorm" => new([["mean"], ["prec", "cov"]], NormalChain.Normal),
        "dmnorm.vcov" => new([["mean"], ["cov"]], NormalChain.Normal),
        "dmt" or "dmvt" => new([["mu"], ["prec", "scale"], ["df"]], NormalChain.Student),
        "dmulti" => new([["prob"], ["size"]], Multinomial.Expand) { IsDiscrete = true },
        "ddirch" or "ddirich" => new([["alpha"]], StickBreaking.Dirichlet),
        "dwish" => new([["R", "S"], ["df"]], Bartlett.Wishart),
        "dinvwish" => new([["S", "R"], ["df"]], Bartlett.InverseWishart),
        _ => null,
    };
}
