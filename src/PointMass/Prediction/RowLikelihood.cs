using PointMass.Compilation;
using PointMass.Draws;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Prediction;

/// <summary>
/// The log-likelihood of each animal or site with its states summed out: the unit to leave out in a capture-recapture, occupancy
/// or N-mixture model. Other observations keep their pointwise values.
/// </summary>
internal sealed class RowLikelihood : IColumnTerms
{
    private readonly NodeGraph graph;
    private readonly SummedStates summed;
    private readonly List<DerivedColumn> columns = [];

    // By the first node of a row.
    private readonly Dictionary<int, int> columnOfRow = [];

    private RowLikelihood(NodeGraph graph, SummedStates summed) => (this.graph, this.summed) = (graph, summed);

    public IEnumerable<int> Inputs => summed.Weights.InputsOf(summed.Results);

    /// <exception cref="InputException">No states can be summed out, or a draw that is needed is missing.</exception>
    public static DerivedRows Plan(NodeGraph graph, IDraws draws, IReadOnlyList<string>? names)
    {
        // A kept deterministic node is an input, so that phi serves where the effects behind it were not kept.
        bool[] informed = graph.Informed;
        var inputs = Ancestry.Recursions(graph, informed);
        inputs.UnionWith(draws.Columns.Variables.SelectMany(kept => graph.Find(kept.Name)?.Nodes ?? [])
            .Select(node => graph.Nodes[node].Origin).OfType<Origin>());
        var summed = StateSummation.Find(graph, informed, inputs, onlyWhereItPays: false) ?? throw new InputException(
            "The model has no rows: no finite states or small counts that can be summed out for each animal or site by itself. "
            + "Ask for the log-likelihood of each observation instead.");

        var (plan, chosen) = (new RowLikelihood(graph, summed), ObservedVariables.Choose(graph, names));
        var covered = new HashSet<int>();
        var groups = summed.Groups.Select(group => group.Rows.Select(row => row.Nodes))
            .Concat(summed.Counts.Select(group => group.Rows.Select(row => row.Nodes)));
        foreach (var rows in groups)
        {
            plan.AddUnits([.. rows], chosen, covered);
        }

        plan.columns.AddRange(PointwiseLikelihood.Columns(graph, chosen, node => !covered.Contains(node)));
        return new DerivedRows(graph, draws, plan.columns, _ => false, seed: 0, plan);
    }

    public Action<double[], Memory<double>> CreateAdder()
    {
        var routines = new RoutineCache(Hardware.Width);
        var weights = new WeightValues(summed.Weights, summed.Results, routines);
        var filters = summed.Blocks.Select(block => (block.Distinct, Filter: IRowFilter.Of(block, routines))).ToList();
        return (values, totals) =>
        {
            double[] slots = weights.Compute(values);
            foreach (var row in summed.Groups.SelectMany(group => group.Rows))
            {
                Add(row.Nodes, row.Sum.Terms.Sum(term => slots[term]));
            }

            foreach (var (distinct, filter) in filters)
            {
                filter.Value(slots);
                foreach (var (number, equal) in distinct.Index())
                {
                    Array.ForEach(equal, row => Add(row.Nodes, filter.LogLikelihoodOf(number)));
                }
            }

            void Add(ArraySegment<int> row, double logLikelihood)
            {
                if (columnOfRow.TryGetValue(row[0], out int column))
                {
                    totals.Span[column] += Arithmetic.Possible(logLikelihood);
                }
            }
        };
    }

    private bool IsObserved(int node) => graph.Nodes[node].Kind == NodeKind.Observed;

    /// <summary>A unit has its rows, and those observations of the same arrays that no unknown state bears on.</summary>
    private void AddUnits(List<ArraySegment<int>> rows, List<Variable> chosen, HashSet<int> covered)
    {
        var units = new RowUnits(graph, rows);
        var observed = units.Variables.Where(variable => variable.Nodes.Any(IsObserved)).ToList();
        covered.UnionWith(rows.SelectMany(row => row));
        if (!observed.Exists(chosen.Contains))
        {
            return;
        }

        var inRows = summed.Rows.SelectMany(row => row).ToHashSet();
        var loose = observed.Where(_ => units.HasSubscripts).SelectMany(variable => variable.Nodes)
            .Where(node => IsObserved(node) && !inRows.Contains(node) && covered.Add(node)).ToLookup(units.UnitOf);
        var rowsOf = rows.ToLookup(row => units.HasSubscripts ? units.UnitOf(row[0]) : row[0]);
        foreach (long unit in rowsOf.Select(alike => alike.Key).Union(loose.Select(alike => alike.Key)).Order())
        {
            foreach (var row in rowsOf[unit])
            {
                columnOfRow[row[0]] = columns.Count;
            }

            // It is named after its observations, rather than after the states that the data give.
            var named = rowsOf[unit].SelectMany(row => row).Concat(loose[unit]).Where(IsObserved).GroupBy(graph.VariableOf)
                .MinBy(nodes => (nodes.Key.Nodes.Contains(rows[0][0]), nodes.Key.First))!;
            columns.Add(PointwiseLikelihood.ColumnOf(graph, named.Key, [.. named], loose[unit]));
        }
    }
}
