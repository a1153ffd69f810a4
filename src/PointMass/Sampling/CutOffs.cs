using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Moves;

namespace PointMass.Sampling;

/// <summary>Finds where a sum over states could be cut short, which is a wall like those of floating point.</summary>
internal static class CutOffs
{
    // A chain is near the wall once a sum leaves out more than its tolerance, and at it with this share of a row's likelihood.
    private const double ShareAtWall = 1e-4;

    // The same for the error that rounding may make in a Gaussian integral.
    private const double ErrorNearWall = 0.01, ErrorAtWall = 0.1;

    // Poisson counts have no cut-off, but the probability of one visit's count can underflow.
    private static readonly (double Near, double At) Underflow = (1e-200, 1e-280);

    public static IEnumerable<Wall> Of(CompiledGraph model) =>
        from summed in model.Graph.Rewriting.States?.Counts ?? []
        select summed.Blocks[0] is TreeBlock
            ? new Wall(
                summed.Arrays[0], Concern.CutOff, $"reaches counts of {TreeBlock.CutOff}, where its sum stops",
                () => TestOfTrees(model, summed))
            : new Wall(
                summed.Arrays[0], Concern.CutOff, "has a count so improbable that its sum underflows",
                () => TestOfPoissonCounts(model, summed));

    /// <summary>The stored blocks have the same rows as the group's, but read the chain's slots.</summary>
    private static IEnumerable<T> StoredBlocks<T>(CompiledGraph model, CountGroup summed)
        where T : IRowBlock
    {
        var (stored, rows) = (model.Graph.Stored, summed.Blocks.Select(block => block.Distinct).ToHashSet());
        return stored.All.Select(stored.BulkAt).OfType<T>().Where(block => rows.Contains(block.Distinct));
    }

    private static WallTest TestOfPoissonCounts(CompiledGraph model, CountGroup summed)
    {
        CountFilter[] filters = [.. StoredBlocks<CountBlock>(model, summed).Select(block => new CountFilter(block))];
        return values =>
        {
            double least = 1;
            foreach (var filter in filters)
            {
                filter.Value(values);
                least = Math.Min(least, filter.LeastChance);
            }

            return least > Underflow.Near ? 0 : least > Underflow.At ? 1 : 2;
        };
    }

    private static WallTest TestOfTrees(CompiledGraph model, CountGroup summed)
    {
        TreeFilter[] filters = [.. StoredBlocks<TreeBlock>(model, summed).Select(block => new TreeFilter(block, model.Routines))];
        return values =>
        {
            double omitted = 0;
            foreach (var filter in filters)
            {
                filter.Value(values);
                foreach (var row in filter.Rows)
                {
                    omitted = Math.Max(omitted, row.Omitted);
                }
            }

            return omitted <= TreePass.Tolerance ? 0 : omitted < ShareAtWall ? 1 : 2;
        };
    }
}
