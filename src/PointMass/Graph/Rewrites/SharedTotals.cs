using PointMass.Numerics;
using PointMass.Switches;
using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Long sums to which many units each add a term, and through which alone those units meet: the animals behind a camera's count,
/// for one. Each is stored as one operation, and sweeps keep a table of the terms instead. Immutable.
/// </summary>
internal sealed class SharedTotals
{
    private const int MostCells = 1_000_000, MostShapes = 16;

    // A sparser table means that most units never meet, and colouring does better.
    private const double LeastDensity = 0.25;

    private readonly Dictionary<int, int> unitOfState;

    // By family of factors: whether the totals bear on it.
    private readonly bool[] readsTotals;

    private SharedTotals(int[] slots, Dictionary<int, int> unitOfState, Family[] terms, bool[] readsTotals) =>
        (Slots, this.unitOfState, Terms, this.readsTotals, Units) =
        (slots, unitOfState, terms, readsTotals, unitOfState.Values.Max() + 2);

    /// <summary>Of the totals.</summary>
    public int[] Slots { get; }

    /// <summary>The last unit has no states. It has the terms that read none.</summary>
    public int Units { get; }

    /// <summary>An instance's node is its cell in a table with a row for each unit and a column for each total.</summary>
    public Family[] Terms { get; }

    /// <summary>-1 for an unknown that belongs to none.</summary>
    public int UnitOf(int slot) => unitOfState.GetValueOrDefault(slot, -1);

    /// <summary>The factors that no total bears on, with only the stored operations that they need.</summary>
    public FactorGraph OwnFactorsOf(FactorGraph graph)
    {
        var (own, stored) = (FamiliesOf(graph, readsTotals, false), graph.Stored.Copy());
        stored.KeepOnly(Family.SlotsReadBy(own));
        return new(graph.Nodes, graph.Unknowns, own, stored, graph.Rewriting);
    }

    /// <summary>The other factors. They read no unit but through a total.</summary>
    public FactorGraph ReadersOf(FactorGraph graph) =>
        new(graph.Nodes, graph.Unknowns, FamiliesOf(graph, readsTotals, true), graph.Stored, graph.Rewriting);

    private static Family[] FamiliesOf(FactorGraph graph, bool[] marks, bool wanted) =>
        [.. graph.Families.Where((_, family) => marks[family] == wanted)];

    private static SharedTotals? Find(FactorGraph graph, int[] states)
    {
        if (graph.SlotCount - graph.Stored.FirstSlot < LongSums.FewestUnits)
        {
            return null;
        }

        var sums = new LongSums(graph, states);
        if (sums.Totals is not [_, ..] totals || MarkReaders(graph, sums) is not { } readsTotals || sums.Terms() is not { } terms)
        {
            return null;
        }

        // States that meet in a term are one unit.
        var units = new Partition(graph.UnknownSlotCount);
        var read = terms.ConvertAll(term => term.Value.Variables().FindAll(sums.Moves));
        read.ForEach(own => own.ForEach(state => units.Join(state, own[0])));
        var unitOfState = read.SelectMany(own => own).Distinct().GroupBy(units.RootOf)
            .SelectMany((unit, number) => unit.Select(state => (state, number))).ToDictionary();
        int count = unitOfState.Values.Max() + 1;
        long cells = (long)count * totals.Length;
        if (count < LongSums.FewestUnits || cells > MostCells || terms.Count < LeastDensity * cells)
        {
            return null;
        }

        int CellOf(int term) => ((read[term] is [int one, ..] ? unitOfState[one] : count) * totals.Length) + terms[term].Total;
        var sorter = new FamilySorter();
        foreach (int term in Enumerable.Range(0, terms.Count).OrderBy(CellOf))
        {
            sorter.Add(CellOf(term), terms[term].Value);
        }

        return sorter.ToFamilies() is { Length: <= MostShapes } shapes ? new(totals, unitOfState, shapes, readsTotals) : null;
    }

    /// <summary>By family: whether the totals bear on it. Null if anything that follows from them reads a state too.</summary>
    private static bool[]? MarkReaders(FactorGraph graph, LongSums sums)
    {
        int[] following = graph.Stored.Downstream(sums.Totals);
        HashSet<int> shared = [.. sums.Totals, .. following];
        bool[] marks = Array.ConvertAll(graph.Families, family => Family.SlotsReadBy(family).Any(shared.Contains));
        var read = Family.SlotsReadBy(FamiliesOf(graph, marks, true))
            .Concat(following.SelectMany(slot => graph.Stored.OperandsOf(slot, new int[3]).ToArray()));
        return read.All(slot => shared.Contains(slot) || !sums.Moves(slot)) ? marks : null;
    }

    private FactorGraph StoreIn(FactorGraph graph)
    {
        var values = Terms.SelectMany(family => family.Nodes.Select((_, instance) => new FusedValue(family, instance)));
        foreach (var total in values.GroupBy(value => value.Family.Nodes[value.Instance] % Slots.Length))
        {
            graph.Stored.Replace(Slots[total.Key], new FusedSum([], [], [], [.. total]));
        }

        graph.Stored.KeepOnly(Family.SlotsReadBy(graph.Families).Concat(graph.Rewriting.Inliner.SlotsInUse()));
        return new(graph.Nodes, graph.Unknowns, graph.Families, graph.Stored, graph.Rewriting with { Totals = this });
    }

    /// <summary>It is for units of whole numbers and of places in a region, since sweeps do most of the work on those.</summary>
    public sealed class Rewrite : IRewrite
    {
        public FactorGraph Apply(Draft draft, Func<Draft, FactorGraph> rest)
        {
            var graph = rest(draft);
            if (graph.Nodes.Ties is not null || UnitStatesOf(graph) is not [_, ..] states)
            {
                return graph;
            }

            // A sum that is short enough to be written into its factors must first be stored.
            var isState = states.ToHashSet();
            bool HasSum(Family family) => family.SlotsOf(0).Count(isState.Contains) >= LongSums.FewestUnits;
            var stored = graph.Families.Any(HasSum) ? rest(draft with { MostInputsInlined = LongSums.FewestUnits }) : graph;
            return Find(stored, UnitStatesOf(stored)) is { } totals && draft.Switches.Uses(Mechanism.SharedTotals)
                ? totals.StoreIn(stored)
                : graph;
        }

        /// <summary>The unknowns of the long arrays; none if any is of another kind.</summary>
        private static int[] UnitStatesOf(FactorGraph graph)
        {
            Unknown[] states = [.. graph.Unknowns.GroupBy(unknown => graph.Nodes.VariableOf(unknown.Slot))
                .Where(array => array.Count() >= LongSums.FewestUnits).SelectMany(array => array)];
            bool IsPlace(Unknown own) => double.IsFinite(own.Upper - own.Lower) && graph.Nodes.Nodes[own.Node].HasFixedLaw;
            return states.All(own => own.IsInteger || IsPlace(own)) ? Array.ConvertAll(states, own => own.Slot) : [];
        }
    }
}
