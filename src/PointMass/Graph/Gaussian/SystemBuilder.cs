using System.Runtime.InteropServices;
using PointMass.Numerics;

namespace PointMass.Graph;

/// <summary>
/// Makes a <see cref="GaussianSystem"/>: its residuals, their curvature, and an order that keeps its factor sparse.
/// </summary>
internal sealed class SystemBuilder
{
    // Beyond these, a system would take too long to build, or too much memory and time to factorise.
    private const long MostProducts = 3_000_000, ProductsForEachTerm = 150, MostTiles = 400_000;
    private const double MostWorkForEachState = 25_000;

    // With less work for each state than this, no incomplete factor is cheaper.
    private const double WorthApproximating = 1000;

    // An element of the curvature with more parts than this is summed in operations, which equal elements share.
    private const int MostParts = 2;

    private readonly LinearStates states;
    private readonly WeightGraph weights;
    private readonly Combinations algebra;
    private readonly List<Combination> rows = [];
    private readonly List<(int First, int Second, Multiple Weight)> terms = [];
    private readonly List<(long Pair, int Slot, double Factor)> curvature = [];
    private readonly Dictionary<int, int> inputs = [];
    private List<SeriesTable> tables = [];

    private SystemBuilder(LinearStates states)
    {
        (this.states, weights) = (states, new WeightGraph(states.Graph, states.Graph.Recursions));
        algebra = new Combinations(states, weights);
    }

    private long Budget => MostProducts + (ProductsForEachTerm * states.Normal.Count) - algebra.Count - curvature.Count;

    /// <summary>Null if it would be too dense.</summary>
    /// <param name="states">They must be jointly normal.</param>
    public static GaussianSystem? TryBuild(LinearStates states) => new SystemBuilder(states).TryBuild([], needsExact: true);

    /// <summary>
    /// The same for a system that only gives coordinates. Its factor is incomplete where that is cheaper. Null if it would have
    /// constraints.
    /// </summary>
    /// <param name="states">They must be jointly normal.</param>
    /// <param name="cliques">Sets of states that the layout must let other terms tie together.</param>
    public static GaussianSystem? TryApproximate(LinearStates states, IEnumerable<int[]> cliques) =>
        new SystemBuilder(states).TryBuild(cliques, needsExact: false);

    private static long PairOf(int a, int b) => ((long)Math.Max(a, b) << 32) + Math.Min(a, b);

    private GaussianSystem? TryBuild(IEnumerable<int[]> cliques, bool needsExact)
    {
        foreach (int node in states.Graph.Order.Where(states.IsCombination).TakeWhile(_ => Budget > 0))
        {
            algebra.Define(node);
        }

        // Constraints are drawn by disturbing independent residuals.
        if (Budget <= 0 || (algebra.Defined.Count > 0 && (states.HasRows || !needsExact)))
        {
            return null;
        }

        tables = algebra.Defined.Count > 0 ? [] : SeriesTable.Find(states, algebra);
        if (TryAddTerms() is not { } logConstant)
        {
            return null;
        }

        int firstConstraint = rows.Count;
        foreach (var (node, value) in algebra.Defined)
        {
            rows.Add(new(value.Offset, [(node, algebra.Fixed(-1)), .. value.Terms]));
        }

        var elements = SumCurvature();
        cliques = cliques.Concat(rows.Skip(firstConstraint).Select(row => Array.ConvertAll(row.Terms, term => term.Node)))
            .Concat(tables.SelectMany(table => table.Cliques));
        var tied = cliques.SelectMany(clique => clique.SelectMany((a, i) => clique.Take(i).Select(b => PairOf(a, b))));
        if (Arrange(elements.Select(element => element.Pair).Concat(tied), needsExact) is not var (places, layout))
        {
            return null;
        }

        var nodes = new int[layout.Size];
        Array.Fill(nodes, -1);
        Array.ForEach(states.States, state => nodes[places[state]] = state);
        var problem = Finish(elements, firstConstraint, places, layout);
        var scales = DataScales.Of(states, algebra);
        return new GaussianSystem(problem, weights, [.. inputs.Keys], logConstant, nodes)
        {
            Scales = scales.Values.Any(slot => slot != weights.One)
                ? Array.ConvertAll(nodes, node => scales.GetValueOrDefault(node, weights.One))
                : [],
        };
    }

    /// <summary>Returns the slot of their constant.</summary>
    private int? TryAddTerms()
    {
        var rowNodes = states.Normal.Except(tables.SelectMany(table => table.Nodes));
        var (rowOf, constants) =
            (rowNodes.Index().ToDictionary(row => row.Item, row => row.Index), new Dictionary<int, double>());
        foreach (int node in states.Normal)
        {
            var (term, own) = (NormalTerm.Of(states.Graph, node)!, rows.Count);
            var (constant, precision) = (algebra.Number(term.LogConstant), algebra.Number(term.Precision));
            CollectionsMarshal.GetValueRefOrAddDefault(constants, constant.Slot, out _) += constant.Factor;
            if (!rowOf.ContainsKey(node))
            {
                continue;
            }

            rows.Add(algebra.Of(term.Deviation));
            int first = terms.Count;
            terms.Add((own, own, precision));
            var twice = algebra.Number(2 * (term.Row?.Scale ?? 0));
            foreach (var (other, weight) in term.Row?.Row ?? [])
            {
                terms.Add((own, rowOf[other], algebra.Times(twice, algebra.Number(weight))));
            }

            // The node's terms add up to its residual times one other combination.
            Combination[] parts = [.. terms.Skip(first).Select(part =>
                algebra.Times(rows[part.Second] with { Offset = algebra.Fixed(0) }, part.Weight))];
            var partner = Combinations.Sum(parts, algebra.Plus);
            if (Budget < (long)rows[own].Terms.Length * partner.Terms.Length)
            {
                return null;
            }

            AddCurvature(rows[own], partner, isSymmetric: parts.Length == 1);
        }

        return algebra.SlotOf(
            Combinations.Sum<Multiple>([.. constants.Select(own => new Multiple(own.Value, own.Key))], algebra.Plus));
    }

    private void AddCurvature(Combination residual, Combination partner, bool isSymmetric)
    {
        foreach (var (node, slope) in residual.Terms)
        {
            foreach (var (other, weight) in partner.Terms)
            {
                if (!isSymmetric || other <= node)
                {
                    var (factor, slot) = algebra.Times(slope, weight);
                    curvature.Add((PairOf(node, other), slot, isSymmetric || other == node ? factor : factor / 2));
                }
            }
        }
    }

    /// <summary>The parts are sorted, so that equal elements are summed by the same operations.</summary>
    private List<(long Pair, Multiple Part)> SumCurvature()
    {
        curvature.Sort((a, b) =>
            a.Pair != b.Pair ? a.Pair.CompareTo(b.Pair) : a.Slot != b.Slot ? a.Slot - b.Slot : a.Factor.CompareTo(b.Factor));
        var (elements, parts) = (new List<(long, Multiple)>(), new List<Multiple>());
        foreach (var (i, (pair, slot, factor)) in curvature.Index())
        {
            bool isLike = parts is [.., var last] && last.Slot == slot;
            parts.Add(new(factor + (isLike ? parts[^1].Factor : 0), slot));
            parts.RemoveRange(isLike ? parts.Count - 2 : 0, isLike ? 1 : 0);
            if (i + 1 == curvature.Count || curvature[i + 1].Pair != pair)
            {
                List<Multiple> kept = parts.Count > MostParts
                    ? [Combinations.Sum<Multiple>(CollectionsMarshal.AsSpan(parts), algebra.Plus)]
                    : parts;
                kept.ForEach(part => elements.Add((pair, part)));
                parts.Clear();
            }
        }

        return elements;
    }

    /// <summary>
    /// Gives each variable its place. A constraint's multiplier has the place after that of the variable that it defines. Null
    /// if the factor would be too dense.
    /// </summary>
    private (Dictionary<int, int> Places, IFactorLayout Layout)? Arrange(IEnumerable<long> pairs, bool needsExact)
    {
        var defined = algebra.Defined.Select(constraint => constraint.Node).ToHashSet();
        int[] variables = Array.FindAll(states.Graph.Order, node =>
            states.Reads(node) && (states.Graph.Nodes[node].Law is not null || defined.Contains(node)));
        var numbers = variables.Index().ToDictionary(variable => variable.Item, variable => variable.Index);
        var lists = Array.ConvertAll(variables, _ => new List<int>());
        foreach (long pair in pairs.Where(pair => pair >> 32 != (int)pair))
        {
            var (a, b) = (numbers[(int)(pair >> 32)], numbers[(int)pair]);
            lists[a].Add(b);
            lists[b].Add(a);
        }

        int[][] neighbours = Array.ConvertAll(lists, list => list.Distinct().ToArray());
        int[] order = NarrowOrder.Of(neighbours), firsts = NarrowOrder.FirstColumns(neighbours, order);
        var (places, firstColumns) = (new Dictionary<int, int>(), new List<int>());
        foreach (var (i, number) in order.Index())
        {
            // A row reaches the multipliers of the variables that it reaches, since those lie just after them.
            places[variables[number]] = firstColumns.Count;
            firstColumns.AddRange(
                Enumerable.Repeat(places[variables[order[firsts[i]]]], defined.Contains(variables[number]) ? 2 : 1));
        }

        var exact = new TileLayout([.. firstColumns]);
        IFactorLayout? layout = exact.TileCount > MostTiles ? null : exact;
        if (!needsExact && exact.Work > WorthApproximating * exact.Size
            && new IncompleteLayout(neighbours, order) is var incomplete
            && !(incomplete.WorkOfSystem > layout?.WorkOfSystem))
        {
            layout = incomplete;
        }

        return layout?.WorkOfSystem <= MostWorkForEachState * exact.Size ? (places, layout) : null;
    }

    private LeastSquares Finish(
        List<(long Pair, Multiple Part)> elements, int firstConstraint, Dictionary<int, int> places, IFactorLayout layout)
    {
        Constraint[] constraints =
            [.. algebra.Defined.Select((own, i) => new Constraint(firstConstraint + i, places[own.Node] + 1))];
        var border =
            from own in constraints
            from term in rows[own.Row].Terms
            select (A: own.Multiplier, B: places[term.Node], Part: term.Slope);
        var all = elements.Select(own => (A: places[(int)(own.Pair >> 32)], B: places[(int)own.Pair], own.Part)).Concat(border)
            .ToLookup(own => own.A == own.B, own => Entry(layout.IndexOf(own.A, own.B), own.Part));
        int end = 0;
        return new LeastSquares
        {
            Layout = layout,
            RowStarts = [0, .. rows.Select(row => end += row.Terms.Length)],
            Entries = [.. rows.SelectMany((row, i) => row.Terms.Select(term => (i, places[term.Node])))],
            Slopes = CoefficientsOf([.. rows.SelectMany(row => row.Terms, (_, term) => term.Slope)]),
            Offsets = CoefficientsOf([.. rows.Select(row => row.Offset)]),
            Terms = [.. terms.Select(term => (term.First, term.Second))],
            Weights = CoefficientsOf([.. terms.Select(term => term.Weight)]),
            Tables = [.. tables.Select(table => table.Finish(places, layout, CoefficientsOf))],
            Constraints = constraints,
            Diagonal = new(all[true]),
            OffDiagonal = new(all[false]),
            InputCount = inputs.Count,
        };
    }

    private Coefficients CoefficientsOf(Multiple[] numbers) => new(
        Array.ConvertAll(numbers, number => number.Slot == weights.One ? number.Factor : 0),
        new InputMap(
            numbers.Index().Where(number => number.Item.Slot != weights.One).Select(number => Entry(number.Index, number.Item))));

    private (int Place, double Factor, int Input) Entry(int place, Multiple number)
    {
        inputs.TryAdd(number.Slot, inputs.Count);
        return (place, number.Factor, inputs[number.Slot]);
    }
}
