using PointMass.Data;
using PointMass.Language;

namespace PointMass.Graph;

/// <summary>Chooses the observed variables to leave out, so that a model's draws are from its prior.</summary>
internal sealed class LeftOutData
{
    private readonly ModelNames names;
    private readonly NodeGraph observed;
    private readonly List<string> warnings = [];

    /// <param name="model">The model.</param>
    /// <param name="data">Its data.</param>
    /// <param name="observed">What those two unrolled to.</param>
    /// <exception cref="InputException">The model has no prior that can be drawn from.</exception>
    public LeftOutData(ModelSyntax model, IDataSource data, NodeGraph observed)
    {
        (names, this.observed, Graph) = (new ModelNames(model.Model), observed, observed);
        List<Variable> open =
            [.. observed.Variables.Where(variable => !variable.IsHidden && HasData(variable) && !IsPrior(variable))];
        try
        {
            // A covariate whose law has no unknown in it stays. Leaving one variable out may put an unknown into another's law.
            while (open.FindAll(variable => names.IsRandomLeaf(variable.Name) || Informs(variable)) is [_, ..] informing)
            {
                Names.AddRange(informing.Select(variable => variable.Name));
                open.RemoveAll(informing.Contains);
                Graph = Unroller.Unroll(model with { LeftOut = [.. Names] }, data);
            }

            ForwardSampler.RequireDrawable(Graph, Graph.Order.Where(node => !Graph.Informed[node]));
        }
        catch (InputException refusal)
        {
            throw new InputException(
                $"There is no prior to draw from with {string.Join(", ", Names)} left out. {refusal.Message}", refusal);
        }
    }

    /// <summary>The variables whose observed values are left out.</summary>
    public List<string> Names { get; } = [];

    /// <summary>Those among them that only carry a likelihood, and whose draws would mean nothing.</summary>
    public List<string> Tricks { get; } = [];

    /// <summary>The model without their values.</summary>
    public NodeGraph Graph { get; }

    public IReadOnlyList<string> Warnings => warnings;

    private bool HasData(Variable variable) => DataVariables.IsObserved(observed, variable);

    private bool Informs(Variable variable) =>
        Graph.Find(variable.Name)!.Nodes.Any(node => Graph.Nodes[node] is { Kind: NodeKind.Observed, Arguments: var arguments }
            && !Array.TrueForAll(arguments, argument => argument.IsConstant));

    /// <summary>
    /// A constraint belongs to the prior. So does the zeros or ones trick, unless it is the likelihood of some data.
    /// </summary>
    private bool IsPrior(Variable variable)
    {
        Node[] nodes = [.. variable.Nodes.Select(node => observed.Nodes[node]).Where(node => node.Kind == NodeKind.Observed)];
        if (Array.TrueForAll(nodes, node => node.Law!.Name == "dconstraint"))
        {
            return true;
        }

        if (!names.IsRandomLeaf(variable.Name)
            || !Array.TrueForAll(nodes, node => (node.Law!.Name, node.Value) is ("dpois", 0) or ("dbern" or "dbin", 1)))
        {
            return false;
        }

        // Real counts may all be zero too.
        string start = $"{nodes[0].Origin!.Place}: '{variable.Name}'", trick = nodes[0].Value == 0 ? "zeros trick" : "ones trick";
        if (!((string[])["zero", "one", "dummy"]).Any(word => variable.Name.StartsWith(word, StringComparison.OrdinalIgnoreCase)))
        {
            warnings.Add($"{start} is {nodes[0].Value} throughout, and is left out like any observation. If it is the {trick} "
                + $"for a prior, give it a name that starts with '{(nodes[0].Value == 0 ? "zero" : "one")}', and it is kept.");
            return false;
        }

        string? read = DataReadBy(variable.Name, []);
        Tricks.AddRange(read is null ? [] : [variable.Name]);
        warnings.Add(read is null
            ? $"{start} is the {trick} and reads no array of data, so it is kept as part of the prior."
            : $"{start} is the {trick} and reads '{read}', so it is left out as a likelihood. Those data cannot be drawn.");
        return read is null;
    }

    /// <summary>
    /// An array of plain data on which a variable depends through deterministic nodes alone; null if there is none.
    /// </summary>
    private string? DataReadBy(string name, HashSet<string> seen) => names.Definitions[name]
        .SelectMany(relation => relation.Parts).SelectMany(ValuesIn).Where(other => other != name && seen.Add(other))
        .Select(other => names.Definitions.TryGetValue(other, out var relations)
            ? (relations.TrueForAll(relation => relation is DeterministicSyntax) ? DataReadBy(other, seen) : null)
            : observed.Find(other) is { Length: > 1 } ? other : null)
        .FirstOrDefault(found => found is not null);

    private static IEnumerable<string> ValuesIn(ExpressionSyntax expression) => expression switch
    {
        ReferenceSyntax reference => [reference.Name],
        CallSyntax { Name: "length" or "dim" } => [],
        _ => expression.Parts.SelectMany(ValuesIn),
    };
}
