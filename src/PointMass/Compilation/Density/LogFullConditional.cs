using System.Runtime.CompilerServices;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>
/// The factors that change with some slots: their log full conditional, up to a constant. This is the model's own density
/// in double precision, and every move is accepted on it. It is finite or -infinity, never NaN. Not thread-safe.
/// </summary>
internal sealed class LogFullConditional
{
    private readonly Batch[] batches;
    private readonly int[][] owners;
    private readonly OperationProgram recomputation;

    /// <param name="model">The factors and their routines.</param>
    /// <param name="slots">The slots that move.</param>
    /// <param name="ownerOfSlot">For <see cref="ByOwner"/>: a number for each slot, equal for slots that share a factor.</param>
    /// <param name="except">Slots whose factors are left out.</param>
    public LogFullConditional(CompiledGraph model, int[] slots, int[]? ownerOfSlot = null, int[]? except = null)
    {
        var graph = model.Graph;
        int[] stored = graph.Stored.Downstream(slots), reached = [.. slots, .. stored];
        recomputation = new OperationProgram(graph.Stored, stored, model.Routines);
        int[]? ownerOfReached = ownerOfSlot is null ? null : OwnersOf(graph.Stored, reached, ownerOfSlot);
        var (factors, sources) = graph.FactorsOf(reached);
        int[] excepted = except is null ? [] : graph.FactorsOf(except).Factors;
        var (batchList, ownerList) = (new List<Batch>(), new List<int[]>());
        var (instances, instanceOwners) = (new List<int>(), new List<int>());
        for (int i = 0; i < factors.Length; i++)
        {
            if (Array.BinarySearch(excepted, factors[i]) < 0)
            {
                instances.Add(graph.InstanceOf(factors[i]));
                instanceOwners.Add(ownerOfReached?[sources[i]] ?? 0);
            }

            if (instances.Count > 0 && (i + 1 == factors.Length || graph.FamilyOf(factors[i + 1]) != graph.FamilyOf(factors[i])))
            {
                var family = graph.Families[graph.FamilyOf(factors[i])];
                batchList.Add(new Batch(model.Routines.DensityOf(family), [.. instances]));
                ownerList.Add(ownerOfSlot is null ? [] : [.. instanceOwners]);
                instances.Clear();
                instanceOwners.Clear();
            }
        }

        (batches, owners) = ([.. batchList], [.. ownerList]);
        Length = stored.Length + factors.Length;
        Work = recomputation.Work + batches.Sum(batch => batch.Work);
    }

    /// <summary>The number of its stored operations and factors.</summary>
    public int Length { get; }

    /// <summary>Rough processor cycles for one evaluation.</summary>
    public double Work { get; }

    /// <summary>The part of that which goes on <see cref="Settle"/>.</summary>
    public double WorkOfSettling => recomputation.Work;

    /// <summary>Recomputes the stored operations. Evaluating does so too; call this after putting back rejected values.</summary>
    public void Settle(double[] values) => recomputation.Run(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Total(double[] values)
    {
        Settle(values);
        return TotalIfSettled(values);
    }

    /// <summary>For values whose stored operations are up to date, as a chain's are between moves.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double TotalIfSettled(double[] values)
    {
        double total = 0;
        foreach (var batch in batches)
        {
            batch.AddTotals(values, new Span<double>(ref total));
        }

        return total;
    }

    /// <summary>Replaces each owner's sum by that of its factors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ByOwner(double[] values, Span<double> sums)
    {
        Settle(values);
        ByOwnerIfSettled(values, sums);
    }

    /// <inheritdoc cref="TotalIfSettled"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ByOwnerIfSettled(double[] values, Span<double> sums)
    {
        if (sums.Length == 1)
        {
            sums[0] = TotalIfSettled(values);
            return;
        }

        sums.Clear();
        for (int b = 0; b < batches.Length; b++)
        {
            for (int first = 0, count; first < owners[b].Length; first += count)
            {
                count = batches[b].Evaluate(values, first);
                var terms = batches[b].Result(0, count);
                var whose = owners[b].AsSpan(first, terms.Length);
                for (int i = 0; i < terms.Length; i++)
                {
                    sums[whose[i]] += terms[i];
                }
            }
        }
    }

    /// <summary>A stored operation belongs to the owner of what it reads. There is only one, since it feeds a factor.</summary>
    private static int[] OwnersOf(OperationGraph stored, int[] reached, int[] ownerOfSlot)
    {
        if (reached.Length == ownerOfSlot.Length || !ownerOfSlot.AsSpan().ContainsAnyExcept(0))
        {
            return [.. ownerOfSlot, .. new int[reached.Length - ownerOfSlot.Length]];
        }

        var ownerOf = reached.Zip(ownerOfSlot).ToDictionary();
        Span<int> room = stackalloc int[3];
        foreach (int slot in reached.AsSpan(ownerOfSlot.Length))
        {
            foreach (int operand in stored.OperandsOf(slot, room))
            {
                if (ownerOf.TryGetValue(operand, out int owner))
                {
                    ownerOf[slot] = owner;
                }
            }
        }

        return Array.ConvertAll(reached, slot => ownerOf[slot]);
    }
}
