using PointMass.Data;
using PointMass.Graph;
using PointMass.Language;

namespace PointMass.Assessment;

/// <summary>
/// A fit's model as it stood at an earlier time: later observations are missing, and covariates and side data stay.
/// </summary>
internal sealed class EarlierModel
{
    private readonly NodeGraph full;
    private readonly Dictionary<string, Variable> variables;

    /// <exception cref="InputException">The model cannot do without those observations.</exception>
    public EarlierModel(Fitted fit, int origin)
    {
        (full, Origin) = (fit.Graph, origin);
        var (data, computed) = (new EditedData(fit.Data), new ModelNames(fit.Model.Data).Definitions);
        bool IsReplaced(Variable variable) => DataVariables.IsObserved(full, variable) || computed.ContainsKey(variable.Name);

        // The last share of a Dirichlet vector is fixed by the others, and goes with them.
        bool IsLater(int node) => full.Nodes[node].Origin is not null && fit.Times[node] > origin;
        foreach (var variable in full.Variables.Where(IsReplaced))
        {
            double[] values = [.. variable.Nodes.Select(node => IsLater(node) ? double.NaN : full.Nodes[node].Value)];
            data.Replace(fit.Data.Find(variable.Name) is { } given && !computed.ContainsKey(variable.Name)
                && given.Values.Length == values.Length
                    ? given with { Values = values }
                    : new DataArray(variable.Name, variable.Dimensions, values, $"the data up to time {origin}"));
        }

        try
        {
            Graph = Unroller.Unroll(fit.Model with { Data = [] }, data);
        }
        catch (InputException error)
        {
            throw new InputException(
                $"The model cannot be fitted without the observations after time {origin}. {error.Message}", error);
        }

        variables = Graph.Variables.ToDictionary(variable => variable.Name);
    }

    /// <summary>The last time whose observations it has.</summary>
    public int Origin { get; }

    public NodeGraph Graph { get; }

    /// <summary>Its own number for a node of the whole model.</summary>
    public int NodeOf(int node) => NodeOf(full, node);

    /// <summary>Its own number for a node of the model at any time; -1 if that is hidden, and it has no such.</summary>
    public int NodeOf(NodeGraph other, int node) =>
        other.VariableOf(node) is var theirs && variables.GetValueOrDefault(theirs.Name) is { } own && own.Length == theirs.Length
            ? own.First + node - theirs.First
            : -1;
}
