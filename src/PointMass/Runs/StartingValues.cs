using PointMass.Data;
using PointMass.Graph;

namespace PointMass.Runs;

/// <summary>Binds starting values to a model's unknowns.</summary>
internal static class StartingValues
{
    /// <summary>Each chain's values, as <see cref="Bind"/> gives them, with its own laid over the shared; null if none.</summary>
    /// <inheritdoc cref="Bind" path="/exception"/>
    public static double[]?[] ForEachChain(NodeGraph graph, RunInputs inputs, int chains, Action<string>? warn)
    {
        double[]? shared = inputs.Initial.IsEmpty ? null : Bind(graph, inputs.Initial.ToCatalog(), warn);
        var all = new double[]?[chains];
        Array.Fill(all, shared);
        for (int chain = 0; chain < Math.Min(chains, inputs.InitialByChain.Count); chain++)
        {
            double[] own = Bind(graph, inputs.InitialByChain[chain].ToCatalog(), warn);
            all[chain] = shared is null ? own : [.. own.Zip(shared, (first, second) => double.IsNaN(first) ? second : first)];
        }

        return all;
    }

    /// <summary>Values by node as arrays by name, which <see cref="FromPosition"/> binds again.</summary>
    public static DataArray[] ToArrays(NodeGraph graph, double[] values) =>
    [
        .. from variable in graph.Variables
           let own = values[variable.First..(variable.First + variable.Length)]
           where !Array.TrueForAll(own, double.IsNaN)
           select new DataArray(variable.Name, variable.Dimensions, own, "the starting values"),
    ];

    /// <summary>Binds where an earlier chain stopped. Whatever no longer fits the model is left for the chain to find.</summary>
    public static double[] FromPosition(NodeGraph graph, IEnumerable<DataArray> position)
    {
        double[] values = Unset(graph);
        foreach (DataArray array in position)
        {
            if (graph.Find(array.Name) is { } variable && variable.Dimensions.SequenceEqual(array.Dimensions))
            {
                Copy(array, variable, graph, values);
            }
        }

        return values;
    }

    /// <summary>
    /// As <see cref="FromPosition"/>, for arrays that the model has lengthened since. The new elements are left unset.
    /// </summary>
    public static double[] FromShorter(NodeGraph graph, IEnumerable<DataArray> position) => FromPosition(
        graph,
        position.Select(array => graph.Find(array.Name)?.Dimensions is { } longer && longer.Length == array.Dimensions.Length
            ? longer.Index().Aggregate(array, (grown, axis) => grown.Take(
                axis.Index, [.. Enumerable.Range(0, axis.Item).Select(at => at < array.Dimensions[axis.Index] ? at : -1)], null))
            : array));

    /// <summary>A value for each node, NaN where the chain should find its own.</summary>
    /// <param name="graph">The model.</param>
    /// <param name="given">The values by name.</param>
    /// <param name="warn">If given, is told of each name that is not an unknown, which is then no error.</param>
    /// <exception cref="InputException">A name is not an unknown of the model, or has the wrong number of values.</exception>
    public static double[] Bind(NodeGraph graph, DataCatalog given, Action<string>? warn = null)
    {
        double[] values = Unset(graph);
        List<Variable> settable = [.. graph.Variables.Where(variable => !variable.IsHidden && HasUnknown(graph, variable))];
        var used = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (Variable variable in settable)
        {
            if (!IsMeantForAnother(variable.Name, graph, given) && given.Find(variable.Name) is { } array)
            {
                used.Add(variable.Name);
                Copy(array, variable, graph, values);
            }
        }

        // JAGS keeps its generator's state under names like .RNG.seed, and a table may have a column for the time.
        IEnumerable<string> columns = used.Count == 0
            ? []
            : given.Tables.SelectMany(table => table.Columns).Select(column => column.Name);
        foreach (string stray in given.Names.Except(columns)
            .Where(name => !used.Contains(name) && !name.StartsWith('.') && graph.Find(name) is not { IsRandom: true }))
        {
            string message = $"A starting value is given for '{stray}', which is not an unknown of the model. "
                + $"The unknowns are {string.Join(", ", settable.Select(variable => variable.Name))}.";
            (warn ?? throw new InputException(message))(message);
        }

        return values;
    }

    private static double[] Unset(NodeGraph graph)
    {
        double[] values = new double[graph.Nodes.Length];
        Array.Fill(values, double.NaN);
        return values;
    }

    /// <summary>A name in another case will do, unless it is the model's name for something else: BUGS tells N from n.</summary>
    private static bool IsMeantForAnother(string name, NodeGraph graph, DataCatalog given) => !given.Names.Contains(name)
        && given.Names.Any(other => other.Equals(name, StringComparison.OrdinalIgnoreCase) && graph.Find(other) is not null);

    private static bool HasUnknown(NodeGraph graph, Variable variable) =>
        variable.Nodes.Any(node => graph.Nodes[node].Kind == NodeKind.Unknown);

    private static void Copy(DataArray array, Variable variable, NodeGraph graph, double[] values)
    {
        // In a table, the column of a scalar is padded to the length of the series beside it.
        bool fits = array.Dimensions.Length > 1 && variable.Dimensions.Length > 1
            ? array.Dimensions.SequenceEqual(variable.Dimensions)
            : array.Values.Length >= variable.Length && array.Values.Skip(variable.Length).All(double.IsNaN);
        if (!fits)
        {
            throw new InputException(
                $"{array.Source}: '{variable.Name}' has {Shape(array.Dimensions)} starting values, "
                + $"but the model has {Shape(variable.Dimensions)}. "
                + "Give one for each element, and NA where the sampler should choose.");
        }

        foreach (int node in variable.Nodes.Where(node => graph.Nodes[node].Kind == NodeKind.Unknown))
        {
            values[node] = array.Values[node - variable.First];
        }
    }

    private static string Shape(int[] dimensions) => dimensions.Length == 0 ? "1" : string.Join(" x ", dimensions);
}
