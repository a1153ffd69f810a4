namespace PointMass.Graph;

/// <summary>Finds the latent series of a factor graph, with their time axes, lags and layers.</summary>
internal sealed class SeriesFinder
{
    private const int MostLayers = 12;
    private const int MostFamilies = 24;
    private const int FewestEffects = 13, FewestTimesOfRow = 3;

    private readonly FactorGraph graph;
    private readonly Variable?[] variableOfSlot;
    private readonly List<int> touched = [];

    private SeriesFinder(FactorGraph graph)
    {
        this.graph = graph;
        variableOfSlot = new Variable?[graph.SlotCount];
        foreach (var unknown in graph.Unknowns)
        {
            variableOfSlot[unknown.Slot] = graph.Nodes.VariableOf(unknown.Slot);
        }
    }

    public static IReadOnlyList<UnknownArray> Find(FactorGraph graph)
    {
        var finder = new SeriesFinder(graph);
        var arrays = graph.Unknowns.GroupBy(unknown => finder.variableOfSlot[unknown.Slot]!)
            .OrderBy(array => array.Key.First).ToList();
        var recurrent = Ancestry.OnCycles(arrays.ToDictionary(array => array.Key, finder.ParentVariables));
        return [.. arrays.Select(array => finder.Classify(array.Key, [.. array], recurrent))];
    }

    private UnknownArray Classify(Variable variable, Unknown[] unknowns, HashSet<Variable> recurrent)
    {
        bool isRecurrent = recurrent.Contains(variable);
        var parameter = new UnknownArray(variable, Role.Parameter, unknowns, 0, [], []);
        int[] factors = graph.FactorsOf(Array.ConvertAll(unknowns, unknown => unknown.Slot)).Factors;
        int busiest = unknowns.Max(unknown => graph.FactorsOf(unknown.Slot).Length);
        bool isLongSeries = isRecurrent && unknowns.Length >= FewestEffects;
        bool actsEverywhere = 2 * busiest > factors.Length && factors.Length > 3 * unknowns.Length && !isLongSeries;
        if (unknowns.Length < 2 || actsEverywhere
            || (!isRecurrent && (unknowns.Length < FewestEffects || GovernsRows(unknowns, recurrent))))
        {
            return parameter;
        }

        int axis =
            TimeSubscript.Of(graph.Nodes, variable, unknowns.Select(unknown => (unknown.Slot, Parents(unknown).AsEnumerable())));
        int stride = variable.Dimensions[..axis].Aggregate(1, (product, extent) => product * extent);
        long[] places = Array.ConvertAll(unknowns, unknown =>
        {
            int time = TimeSubscript.At(variable, unknown.Slot, axis);
            return ((long)(unknown.Slot - (time * stride)) << 32) + time;
        });
        Array.Sort(places, unknowns);

        int[] lags = LagsOf(variable, factors, axis);
        var role = isRecurrent || lags.Length > 0 ? Role.Series : Role.Effects;
        string? obstacle = ObstacleToGrid(unknowns, factors);
        var layers = obstacle is null ? Layer.Cover(graph, Array.ConvertAll(unknowns, unknown => unknown.Slot), MostLayers) : [];
        obstacle ??= layers.Count == 0 ? "one density ties too many of its elements together" : null;
        return new UnknownArray(variable, role, unknowns, axis, lags, layers, obstacle);
    }

    /// <summary>
    /// Whether each element is a bounded parameter with a fixed prior of one row of a panel, such as its own sd.
    /// </summary>
    private bool GovernsRows(Unknown[] unknowns, HashSet<Variable> recurrent)
    {
        bool TouchesSeries(int factor)
        {
            graph.SlotsOf(factor, touched);
            return touched.Exists(slot => variableOfSlot[slot] is { } variable && recurrent.Contains(variable));
        }

        return Array.TrueForAll(unknowns, unknown => !unknown.IsInteger && !UnconstrainingTransform.Of(unknown).IsIdentity
            && Parents(unknown).Count == 0 && graph.FactorsOf(unknown.Slot).ToArray().Count(TouchesSeries) >= FewestTimesOfRow);
    }

    private string? ObstacleToGrid(Unknown[] unknowns, int[] factors)
    {
        if (Array.Exists(unknowns, unknown => graph.Stored.DependOn(unknown.Slot)))
        {
            return "it feeds shared arithmetic, such as a table, a recursion or a long sum";
        }

        if (Array.Exists(unknowns, unknown => unknown.IsInteger != unknowns[0].IsInteger))
        {
            return "it mixes counts and real numbers";
        }

        int families = factors.Select(graph.FamilyOf).Distinct().Count();
        return families > MostFamilies ? "its densities change form from one element to the next" : null;
    }

    private HashSet<Variable> ParentVariables(IEnumerable<Unknown> unknowns)
    {
        var parents = new HashSet<Variable>(ReferenceEqualityComparer.Instance);
        foreach (var unknown in unknowns)
        {
            foreach (int parent in Parents(unknown))
            {
                parents.Add(variableOfSlot[parent]!);
            }
        }

        return parents;
    }

    /// <summary>The other unknowns in an unknown's own density. The list is valid until the next call.</summary>
    private List<int> Parents(Unknown unknown)
    {
        touched.Clear();
        foreach (int factor in graph.FactorsOf(unknown.Slot))
        {
            if (graph.NodeOf(factor) == unknown.Node)
            {
                graph.SlotsOf(factor, touched);
                break;
            }
        }

        touched.RemoveAll(slot => slot == unknown.Slot || variableOfSlot[slot] is null);
        return touched;
    }

    private int[] LagsOf(Variable variable, int[] factors, int axis)
    {
        var lags = new HashSet<int>();
        Predicate<int> isForeign = slot => !ReferenceEquals(variableOfSlot[slot], variable);
        foreach (int factor in factors)
        {
            graph.SlotsOf(factor, touched);
            touched.RemoveAll(isForeign);
            int latest = 0;
            foreach (int slot in touched)
            {
                latest = Math.Max(latest, TimeSubscript.At(variable, slot, axis));
            }

            foreach (int slot in touched)
            {
                lags.Add(latest - TimeSubscript.At(variable, slot, axis));
            }
        }

        return [.. lags.Where(lag => lag > 0).Order()];
    }
}
