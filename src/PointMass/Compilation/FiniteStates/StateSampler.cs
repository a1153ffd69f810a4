using System.Runtime.CompilerServices;
using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Compilation;

/// <summary>
/// Draws summed-out states from their exact conditional, given the other unknowns and the data: each state in turn, by its weight
/// times the sum over all that follows. Not thread-safe.
/// </summary>
internal sealed class StateSampler
{
    private readonly SummedRow[] rows;
    private readonly RowOfCounts[] rowsOfCounts;
    private readonly IRowSampler[] samplers;
    private readonly WeightValues weights;
    private double[] slots = [];

    private StateSampler(WeightGraph graph, SummedRow[] rows, IRowBlock[] blocks, RoutineCache routines)
    {
        (this.rows, samplers) = (rows, Array.ConvertAll(blocks, block => IRowSampler.Of(block, routines)));
        rowsOfCounts = [.. blocks.SelectMany((block, number) => block.Distinct.SelectMany((equal, distinct) =>
            equal.Select(row => new RowOfCounts(samplers[number], distinct, row))))];
        var read = new SummedGroup([], rows).DistinctSums.SelectMany(SlotsToChooseBy);
        weights = new WeightValues(graph, read.Concat(blocks.SelectMany(block => block.Inputs)), routines);
        WorkOfPreparing = weights.Work + blocks.Sum(block => block.Work);
    }

    /// <summary>The nodes that must have values first.</summary>
    public int[] Inputs => weights.Inputs;

    public int RowCount => rows.Length + rowsOfCounts.Length;

    /// <summary>Rough processor cycles for <see cref="Prepare"/>.</summary>
    public double WorkOfPreparing { get; }

    /// <summary>The same for drawing every row.</summary>
    public double WorkOfDrawing =>
        (20.0 * rows.Sum(row => row.States.Length)) + (100.0 * rowsOfCounts.Sum(row => row.Row.Nodes.Count));

    /// <summary>For the rows that have a needed state; null if there are none.</summary>
    public static StateSampler? For(SummedStates? summed, bool[] needed, RoutineCache routines)
    {
        SummedRow[] rows = [.. (summed?.Groups ?? []).SelectMany(group => group.Rows)
            .Where(row => Array.Exists(row.States, state => needed[state]))];
        IRowBlock[] blocks = [.. (summed?.Blocks ?? [])
            .Where(block => block.Distinct.SelectMany(equal => equal).SelectMany(row => row.States).Any(state => needed[state]))];
        return rows.Length + blocks.Length == 0 ? null : new StateSampler(summed!.Weights, rows, blocks, routines);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(double[] values, RandomStream random)
    {
        Prepare(values);
        for (int row = 0; row < RowCount; row++)
        {
            DrawRow(row, values, random);
        }
    }

    /// <summary>Takes the values of the <see cref="Inputs"/> at which rows are to be drawn.</summary>
    public void Prepare(double[] values)
    {
        slots = weights.Compute(values);
        foreach (var sampler in samplers)
        {
            sampler.Filter.Value(slots);
        }
    }

    /// <summary>
    /// Every finite state takes one uniform number, even if it has no choice, so that each always gets the same one.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DrawRow(int row, double[] values, RandomStream random)
    {
        if (row >= rows.Length)
        {
            rowsOfCounts[row - rows.Length].Draw(slots, values, random);
            return;
        }

        var branches = rows[row].Sum.Branches;
        ref readonly var branch = ref branches[^1];
        foreach (int state in rows[row].States)
        {
            double uniform = random.Uniform();
            int chosen = branch.NextCount == 1 ? 0 : Choose(branches.AsSpan(branch.FirstNext, branch.NextCount), slots, uniform);
            branch = ref branches[branch.FirstNext + chosen];
            values[state] = branch.Value;
        }
    }

    private static IEnumerable<int> SlotsToChooseBy(PathSum sum)
    {
        foreach (var branch in sum.Branches)
        {
            for (int k = 0; k < branch.NextCount && branch.NextCount > 1; k++)
            {
                yield return sum.Branches[branch.FirstNext + k].Weight;
                yield return sum.Branches[branch.FirstNext + k].Total;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Choose(ReadOnlySpan<Branch> options, double[] slots, double uniform)
    {
        double rest = 0;
        foreach (ref readonly var option in options)
        {
            rest += slots[option.Total];
        }

        rest *= uniform;
        for (int k = 0; k < options.Length; k++)
        {
            if ((rest -= slots[options[k].Total]) < 0)
            {
                return k;
            }
        }

        return Heaviest(options, slots);
    }

    /// <summary>If no path is possible, this one goes as far as it can, which shows where the fault lies.</summary>
    private static int Heaviest(ReadOnlySpan<Branch> options, double[] slots)
    {
        int best = 0;
        for (int k = 1; k < options.Length; k++)
        {
            var (option, leader) = (options[k], options[best]);
            bool isPossible = slots[option.Total] > 0 || slots[leader.Total] > 0;
            best =
                (isPossible ? slots[option.Total] > slots[leader.Total] : slots[option.Weight] > slots[leader.Weight]) ? k : best;
        }

        return best;
    }

    private sealed record RowOfCounts(IRowSampler Sampler, int Distinct, BlockRow Row)
    {
        public void Draw(double[] slots, double[] values, RandomStream random)
        {
            if (double.IsFinite(Sampler.Filter.LogLikelihoodOf(Distinct)))
            {
                Sampler.Draw(Distinct, Row, slots, values, random);
                return;
            }

            // Only an error message asks for an impossible row, and needs numbers to show.
            foreach (int state in Row.States)
            {
                values[state] = 0;
            }
        }
    }
}
