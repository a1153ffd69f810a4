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
    private readonly CountSampler[] counts;
    private readonly WeightValues weights;

    private StateSampler(WeightGraph graph, SummedRow[] rows, CountBlock[] blocks, RoutineCache routines)
    {
        (this.rows, counts) = (rows, Array.ConvertAll(blocks, block => new CountSampler(block)));
        var read = new SummedGroup([], rows).DistinctSums.SelectMany(SlotsToChooseBy);
        weights = new WeightValues(graph, read.Concat(blocks.SelectMany(block => block.Inputs)), routines);
    }

    /// <summary>The nodes that must have values first.</summary>
    public int[] Inputs => weights.Inputs;

    /// <summary>For the rows that have a needed state; null if there are none.</summary>
    public static StateSampler? For(SummedStates? summed, bool[] needed, RoutineCache routines)
    {
        SummedRow[] rows = [.. (summed?.Groups ?? []).SelectMany(group => group.Rows)
            .Where(row => Array.Exists(row.States, state => needed[state]))];
        CountBlock[] blocks = [.. (summed?.Blocks ?? [])
            .Where(block => block.Lanes.SelectMany(equal => equal).SelectMany(row => row.States).Any(state => needed[state]))];
        return rows.Length + blocks.Length == 0 ? null : new StateSampler(summed!.Weights, rows, blocks, routines);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(double[] values, RandomStream random)
    {
        double[] slots = weights.Compute(values);
        foreach (var block in counts)
        {
            block.Draw(slots, values, random);
        }

        foreach (var row in rows)
        {
            var branches = row.Sum.Branches;
            ref readonly var branch = ref branches[^1];
            foreach (int state in row.States)
            {
                int chosen =
                    branch.NextCount == 1 ? 0 : Choose(branches.AsSpan(branch.FirstNext, branch.NextCount), slots, random);
                branch = ref branches[branch.FirstNext + chosen];
                values[state] = branch.Value;
            }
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
    private static int Choose(ReadOnlySpan<Branch> options, double[] slots, RandomStream random)
    {
        double rest = 0;
        foreach (ref readonly var option in options)
        {
            rest += slots[option.Total];
        }

        rest *= random.Uniform();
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
}
