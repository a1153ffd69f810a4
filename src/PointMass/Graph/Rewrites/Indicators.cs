using PointMass.Distributions;
using PointMass.Switches;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// A discrete unknown that was summed out. Its log weights, one a value, start at <paramref name="FirstWeight"/>.
/// </summary>
internal sealed record Indicator(int Node, int Lowest, int Count, int FirstWeight);

/// <summary>
/// Sums out unknowns of a few values that each act in one place, such as <c>w[t] ~ dbern(p)</c> choosing a variance. The
/// factors of one indicator become a single mixture, which no longer pins the state to the indicator's current value.
/// </summary>
internal sealed class Indicators
{
    private const int MostValues = 8;
    private const int MostFactors = 12;

    private readonly NodeGraph graph;
    private readonly Dictionary<int, Unknown> candidates;
    private readonly List<HeldFactor> held = [];
    private readonly List<Indicator> summed = [];
    private readonly FamilySorter weights = new();

    public Indicators(NodeGraph graph, IEnumerable<Unknown> unknowns)
    {
        this.graph = graph;
        candidates = unknowns.GroupBy(unknown => graph.VariableOf(unknown.Slot))
            .Where(array => array.Key.Length > 1 && array.All(HasFewValues))
            .SelectMany(array => array)
            .ToDictionary(unknown => unknown.Slot);
    }

    public IReadOnlyList<Indicator> Summed => summed;

    /// <summary>The log weight of each value of each summed indicator; an instance's node is the weight's position.</summary>
    public Family[] Weights() => weights.ToFamilies();

    /// <summary>Keeps back a factor that touches a candidate.</summary>
    public bool TryHold(int node, Expr logDensity)
    {
        var touched = candidates.Count == 0 ? [] : logDensity.Variables().FindAll(candidates.ContainsKey);
        if (touched.Count > 0)
        {
            held.Add(new HeldFactor(node, logDensity, touched));
        }

        return touched.Count > 0;
    }

    /// <summary>Gives back the held factors, with each array summed out whose elements all act alone.</summary>
    public void Release(Action<int, Expr> add)
    {
        var factorsOf = held.SelectMany(factor => factor.Slots, (factor, slot) => (factor, slot))
            .ToLookup(use => use.slot, use => use.factor);
        var merged = new HashSet<HeldFactor>();
        foreach (var array in candidates.Values.GroupBy(unknown => graph.VariableOf(unknown.Slot)))
        {
            bool IsOwn(HeldFactor factor) =>
                !merged.Contains(factor) && factor.Slots.Count(slot => graph.VariableOf(slot) == array.Key) == 1;
            bool ActsAlone(Unknown unknown) =>
                factorsOf[unknown.Slot].Count() <= MostFactors && factorsOf[unknown.Slot].All(IsOwn);

            foreach (var unknown in array.All(ActsAlone) ? array : Enumerable.Empty<Unknown>())
            {
                var factors = factorsOf[unknown.Slot].ToList();
                merged.UnionWith(factors);
                add((factors.Find(factor => factor.Node != unknown.Node) ?? factors[0]).Node, SumOut(unknown, factors));
            }
        }

        foreach (var factor in held.Where(factor => !merged.Contains(factor)))
        {
            add(factor.Node, factor.LogDensity);
        }
    }

    private static bool HasFewValues(Unknown unknown) => unknown.IsInteger && unknown.Upper - unknown.Lower < MostValues;

    private Expr SumOut(Unknown unknown, List<HeldFactor> factors)
    {
        int firstWeight = summed.Count == 0 ? 0 : summed[^1].FirstWeight + summed[^1].Count;
        var indicator = new Indicator(unknown.Slot, (int)unknown.Lower, (int)(unknown.Upper - unknown.Lower) + 1, firstWeight);
        summed.Add(indicator);
        var joint = Expr.Sum([.. factors.Select(factor => factor.LogDensity)]);
        Expr? mixture = null;
        for (int k = 0; k < indicator.Count; k++)
        {
            Expr value = indicator.Lowest + k;
            var weight = Expr.Possible(joint.Substitute(slot => slot == unknown.Slot ? value : null));
            weights.Add(firstWeight + k, weight);
            mixture = mixture is null ? weight : Expr.LogAddExp(mixture, weight);
        }

        return mixture ?? double.NegativeInfinity;
    }

    private sealed record HeldFactor(int Node, Expr LogDensity, List<int> Slots);

    /// <summary>Which indicators act alone shows only in their factors, so this just allows the sums. Ties rule them out.</summary>
    public sealed class Rewrite : IRewrite
    {
        public FactorGraph Apply(Draft draft, Func<Draft, FactorGraph> rest)
        {
            var factors = rest(draft with { SumsIndicators = draft.Nodes.Ties is null });
            return factors.Rewriting.Indicators.Count == 0 || draft.Switches.Uses(Mechanism.Indicators) ? factors : rest(draft);
        }
    }
}
