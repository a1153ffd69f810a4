using PointMass.Graph;
using PointMass.Language;

namespace PointMass.Prediction;

/// <summary>Which of a model's variables play the part of observations.</summary>
internal static class ObservedVariables
{
    /// <summary>
    /// The random variables on which nothing else depends, so that their values can be taken away and drawn afresh.
    /// </summary>
    public static List<string> Leaves(ModelSyntax model)
    {
        ModelNames names = new(model.Model), dataBlock = new(model.Data);
        return [.. names.Definitions.Keys.Where(name => names.IsRandomLeaf(name) && !dataBlock.Parents.Contains(name))];
    }

    /// <summary>The <see cref="Leaves"/>, as the observations of a simulation.</summary>
    /// <exception cref="InputException">The data block draws one, which then would not follow the states.</exception>
    public static List<string> ToSimulate(ModelSyntax model)
    {
        var (leaves, dataBlock) = (Leaves(model), new ModelNames(model.Data));
        var definitions = leaves.SelectMany(name => dataBlock.Definitions.GetValueOrDefault(name) ?? []);
        return definitions.OfType<StochasticSyntax>().FirstOrDefault() is { } draw
            ? throw draw.Place.Error($"the data block draws '{draw.Target.Name}', so the model cannot simulate it. "
                + "Remove this statement.")
            : leaves;
    }

    /// <summary>The variables with observed elements: all of them, or those that the user named.</summary>
    /// <exception cref="InputException">A named one has none.</exception>
    public static List<Variable> Choose(NodeGraph graph, IReadOnlyList<string>? names)
    {
        List<Variable> observed =
            [.. graph.Variables.Where(v => v.Nodes.Any(node => graph.Nodes[node].Kind == NodeKind.Observed))];
        if (names?.FirstOrDefault(name => !observed.Exists(variable => variable.Name == name)) is { } wrong)
        {
            throw new InputException($"'{wrong}' is not an observed variable of the model. "
                + $"Choose among {string.Join(", ", observed.Select(variable => variable.Name))}.");
        }

        return names is null ? observed : observed.FindAll(variable => names.Contains(variable.Name));
    }
}
