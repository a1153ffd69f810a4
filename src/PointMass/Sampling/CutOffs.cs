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

    public static IEnumerable<Wall> Of(CompiledGraph model) =>
        model.Graph.Rewriting.Gaussian is { } gaussian ? [OfIntegral(gaussian)] : OfCounts(model);

    private static Wall OfIntegral(GaussianStates gaussian) => new(
        gaussian.Linear.States.CountBy(gaussian.Linear.Graph.VariableOf).MaxBy(array => array.Value).Key,
        Concern.Wall,
        "has standard deviations too far apart for floating point to sum it out",
        () => values =>
            gaussian.Integral.At(values, gaussian.Inputs).Error switch { < ErrorNearWall => 0, < ErrorAtWall => 1, _ => 2 });

    private static IEnumerable<Wall> OfCounts(CompiledGraph model) =>
        from summed in model.Graph.Rewriting.States?.Counts ?? []
        where summed.Blocks[0] is TreeBlock
        select new Wall(
            summed.Arrays[0], Concern.CutOff, $"reaches counts of {TreeBlock.CutOff}, where its sum stops",
            () => TestOf(model, summed));

    private static WallTest TestOf(CompiledGraph model, CountGroup summed)
    {
        // The stored blocks have the same rows as the group's, but read the chain's slots.
        var (stored, rows) = (model.Graph.Stored, summed.Blocks.Select(block => block.Distinct).ToHashSet());
        TreeFilter[] filters = [.. stored.All.Select(stored.BulkAt).OfType<TreeBlock>()
            .Where(block => rows.Contains(block.Distinct)).Select(block => new TreeFilter(block, model.Routines))];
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
