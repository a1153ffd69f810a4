using PointMass.Compilation;
using PointMass.Numerics;

namespace PointMass.Inference;

/// <summary>
/// The density of all the data given the parameters, with every constant. Finite states and small counts are summed out exactly
/// within the factor graph, and a filter sums out any others. Not thread-safe.
/// </summary>
internal sealed class Likelihood
{
    private readonly IStateFilter? filter;
    private readonly OperationProgram stored;
    private readonly Batch[] unfiltered;
    private readonly double logConstant;

    /// <param name="model">The posterior.</param>
    /// <param name="filter">Null if every unknown of the chain counts as a parameter.</param>
    public Likelihood(CompiledGraph model, IStateFilter? filter)
    {
        var graph = model.Graph;
        (this.filter, stored) = (filter, new OperationProgram(graph.Stored, graph.Stored.All, model.Routines));
        bool[] isFiltered = graph.MarkFactors([.. filter?.States ?? [], .. graph.Stored.Downstream(filter?.States ?? [])]);
        var priors = graph.Unknowns.Select(unknown => unknown.Node).ToHashSet();
        var rest =
            Enumerable.Range(0, graph.FactorCount).Where(factor => !isFiltered[factor] && !priors.Contains(graph.NodeOf(factor)));
        unfiltered = [.. rest.GroupBy(graph.FamilyOf, graph.InstanceOf)
            .Select(family => new Batch(model.Routines.DensityOf(graph.Families[family.Key]), [.. family]))];
        logConstant = graph.Rewriting.LogConstant;
    }

    public Accuracy Accuracy => filter?.Accuracy ?? Accuracy.Exact;

    /// <summary>At the parameters among some values. It may overwrite the states.</summary>
    public double LogAt(double[] values, RandomStream random)
    {
        double total = logConstant;
        stored.Run(values);
        foreach (var batch in unfiltered)
        {
            batch.AddTotals(values, new Span<double>(ref total));
        }

        return total + (filter?.LogLikelihood(values, random) ?? 0);
    }
}
