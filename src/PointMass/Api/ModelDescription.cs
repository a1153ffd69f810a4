using PointMass.Graph;
using PointMass.Sampling;

namespace PointMass;

/// <summary>What the compiler found in a model and its data.</summary>
public sealed class ModelDescription
{
    private readonly Lazy<string[]> moveFamilies;

    internal ModelDescription(CompiledModel model)
    {
        IPosterior posterior = model.Posterior;
        Warnings = model.Warnings;
        Tables = [.. model.Tables.Select(table => string.Join(Environment.NewLine + "  ", table.Describe()))];
        Unknowns = [.. posterior.Unknowns.Select(unknown => new UnknownDescription(unknown))];
        var observed = new Dictionary<string, int>();
        foreach (Variable variable in posterior.Graph.Variables.Where(variable => !variable.IsHidden))
        {
            int count = variable.Nodes.Count(node => posterior.Graph.Nodes[node].Kind == NodeKind.Observed);
            if (count > 0)
            {
                observed[variable.Name] = count;
            }
        }

        Observed = observed;
        moveFamilies = new(() => [.. posterior.Families.OrderByDescending(family => family.IsUsed)
            .Select(family => $"{family.Name} is {(family.IsUsed ? "on offer" : "left out")}: {family.Reason}")]);
    }

    /// <summary>The variables with unknown elements: latent series, parameters and missing data.</summary>
    public IReadOnlyList<UnknownDescription> Unknowns { get; }

    /// <summary>The number of observed elements of each variable that has any.</summary>
    public IReadOnlyDictionary<string, int> Observed { get; }

    /// <summary>
    /// For each family of moves of the default sampler, a line on whether it is on offer at first, and why. Warm-up may change
    /// that. The texts are for people, and may change.
    /// </summary>
    public IReadOnlyList<string> MoveFamilies => moveFamilies.Value;

    /// <summary>
    /// For each table of the data, some lines on which rows are data, which columns are times or labels, and what was left out.
    /// The texts are for people, and may change.
    /// </summary>
    public IReadOnlyList<string> Tables { get; }

    /// <summary>
    /// What in the model or the data is valid but probably a slip, such as a column whose name is nearly the model's.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; }
}

/// <summary>A variable with unknown elements, and how they will be sampled. The texts are for people, and may change.</summary>
public sealed class UnknownDescription
{
    private readonly UnknownSummary found;

    internal UnknownDescription(UnknownSummary found) => this.found = found;

    /// <summary>Its name in the model.</summary>
    public string Name => found.Name;

    /// <summary>How many of its elements are unknown.</summary>
    public int Count => found.Count;

    /// <summary>Whether they are whole numbers.</summary>
    public bool IsInteger => found.IsInteger;

    /// <summary>The lags that tie its elements together; empty unless it is a latent series.</summary>
    public IReadOnlyList<int> Lags => found.Lags;

    /// <summary>The values that it can take, such as <c>(0, inf)</c>.</summary>
    public string Bounds => found.Bounds;

    /// <summary>The moves that may update it, such as "path, collapsed, single-site".</summary>
    public string Moves => found.Moves;

    /// <summary>Why it gets those moves; may be empty.</summary>
    public string Reason => found.Reason;
}
