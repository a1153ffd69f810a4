using PointMass.Data;
using PointMass.Language;

namespace PointMass.Graph;

/// <summary>
/// Checks that the data reached the model. In BUGS a variable with no data is simply an unknown, so a misspelt column would
/// otherwise give a fit of the prior.
/// </summary>
internal sealed class Observations
{
    private readonly ModelSyntax model;
    private readonly IDataSource data;
    private readonly NodeGraph graph;
    private readonly ModelNames names;
    private readonly string[] unusedData;
    private readonly ILookup<bool, Variable> randomByObserved;

    public Observations(ModelSyntax model, IDataSource data, NodeGraph graph)
    {
        (this.model, this.data, this.graph, names) = (model, data, graph, new ModelNames(model.Model));
        randomByObserved = graph.Variables
            .Where(variable => variable.IsRandom)
            .ToLookup(variable => Has(variable, NodeKind.Observed));

        // A header also counts as used if a variable took its values under another case.
        var used = graph.Variables
            .Where(variable => Has(variable, NodeKind.Observed) || !names.Definitions.ContainsKey(variable.Name))
            .Select(variable => variable.Name)
            .Concat(new ModelNames(model.Data).All);
        unusedData = [.. data.Names.Except(names.All).Where(name => !used.Contains(name, StringComparer.OrdinalIgnoreCase))];
    }

    /// <summary>A fit needs this, unless it is asked to run from the priors alone.</summary>
    /// <exception cref="InputException">No node is observed.</exception>
    public void RequireSome()
    {
        if (randomByObserved[true].Any())
        {
            return;
        }

        var unobserved = randomByObserved[false].OrderBy(variable => !names.IsRandomLeaf(variable.Name)).ToList();
        string[] leaves = [.. unobserved.Select(variable => variable.Name).Where(names.IsRandomLeaf).Take(6)];
        var meant = unobserved.Find(variable => data.Names.Contains(variable.Name) || NearColumn(variable) is not null);
        string cause = meant is null
            ? (leaves.Length > 0 ? $"It seems to expect data for {string.Join(", ", leaves)}. " : "")
                + (data.Names.Count > 0 ? $"The data have {string.Join(", ", data.Names.Take(12))}." : "No data were given.")
            : data.Names.Contains(meant.Name) ? $"Every value of '{meant.Name}' in the data is missing."
            : $"The data have '{NearColumn(meant)}' but no '{meant.Name}': is that it, misspelt?";
        var place = (meant ?? unobserved.FirstOrDefault()) is { } variable ? PlaceOf(variable) : model.Place;
        throw place.Error(
            $"the model has no observed node. {cause} A variable left of '~' is observed when the data have its name. "
            + "To run it from its priors alone, as a projection, add --allow-no-observations.");
    }

    /// <summary>What is valid BUGS, but probably not what its author meant. Each starts with its place.</summary>
    public IEnumerable<string> Warnings()
    {
        bool hasObservations = randomByObserved[true].Any();
        if (!hasObservations)
        {
            yield return $"{model.Place}: the model has no observed node, so the draws are from its priors.";
        }

        foreach (var variable in randomByObserved[false])
        {
            bool isLeaf = names.IsRandomLeaf(variable.Name);
            string start = $"{PlaceOf(variable)}: '{variable.Name}' has no data, so it is";
            if (NearColumn(variable) is { } near
                && (isLeaf || (variable.Length > 1 && Math.Abs(near.Length - variable.Name.Length) <= 1)))
            {
                yield return $"{start} an unknown. The data have '{near}', which the model does not use: is that it, misspelt?";
            }
            else if (hasObservations && isLeaf && variable.Length > 1 && !IsReplicate(variable))
            {
                yield return $"{start} only predicted. If it was measured, give its values that name in the data.";
            }
        }

        foreach (var variable in randomByObserved[true])
        {
            int last = variable.First + variable.Length - 1;

            // One column of a matrix may be a covariate of another, as in n[t, 1] ~ dbin(p, n[t, 2]).
            bool isCovariate = variable.Dimensions.Length > 1 && graph.ReadToTheirEnds.Contains(variable.Name);
            if (graph.Nodes[last] is { Kind: NodeKind.Fixed, Origin: null } && !isCovariate && !IsRagged(variable))
            {
                int idle = variable.Nodes.Count(node => graph.Nodes[node] is { Kind: NodeKind.Fixed, Origin: null });
                yield return $"{PlaceOf(variable)}: {idle} of the {variable.Length} values of '{variable.Name}' in the data "
                    + $"have no law, {variable.NameOf(last)} among them, so they are not fitted. Check the loop's range.";
            }
        }

        foreach (var place in model.LooseRanges)
        {
            yield return $"{place}: ':' binds more tightly than this operator, as in JAGS and R, so 2:n-1 runs from 1 to n-1. "
                + "Add brackets to say which you mean.";
        }
    }

    /// <summary>Rows with ranges of their own, as from each animal's first capture, leave data out on purpose.</summary>
    private bool IsRagged(Variable variable)
    {
        int[][] defined = [.. variable.Nodes.Where(node => graph.Nodes[node].Origin is not null).Select(variable.SubscriptsOf)];
        return defined.Length < Enumerable.Range(0, variable.Dimensions.Length)
            .Aggregate(1.0, (block, axis) => block * defined.DistinctBy(subscripts => subscripts[axis]).Count());
    }

    private bool Has(Variable variable, NodeKind kind) =>
        Array.FindIndex(graph.Nodes, variable.First, variable.Length, node => node.Kind == kind) >= 0;

    private string? NearColumn(Variable variable) => NearName.Find(variable.Name, unusedData);

    private Place PlaceOf(Variable variable) =>
        names.Definitions[variable.Name].Find(relation => relation is StochasticSyntax)!.Place;

    /// <summary>
    /// Whether it is named after an observed variable, as <c>y.rep</c> is after <c>y</c>, but <c>y2</c> is not.
    /// </summary>
    private bool IsReplicate(Variable variable) => randomByObserved[true].Any(observed =>
        variable.Name.StartsWith(observed.Name, StringComparison.Ordinal) && !char.IsDigit(variable.Name[^1]));
}
