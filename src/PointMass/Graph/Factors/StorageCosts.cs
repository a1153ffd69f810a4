using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Decides whether arithmetic is cheaper stored, and so computed once, or written into every factor that uses it. A stored
/// operation is interpreted, while a factor's routine does eight at a time; and what feeds a stored operation loses its grid and
/// Gibbs moves. So only a clear saving counts.
/// </summary>
internal static class StorageCosts
{
    /// <summary>Sizes count operations and operands. A cheap expression up to this size is never worth storing.</summary>
    public const int LargestTrivial = 16;

    // The inlined size must be this many times the number of distinct operations.
    private const int LeastSaving = 12;

    // Each shape is a routine to compile and to call.
    private const int MostShapes = 6;

    // One value that all factors share is computed once a proposal anyway, but once for each family.
    private const int LargestSharedValue = 64;

    // No grid or band of curvature can take a factor that ties more states than this.
    private const int MostStatesInOneFactor = 32;

    private const int LargestSharedByStates = 2000, MostUsesOfLarge = 8, LargestOfStates = 20_000, LargestOutsideTable = 100;

    /// <summary>For the instances of one statement, which depend on no state.</summary>
    /// <param name="instances">Each expression over slots, and the number of nodes that use it.</param>
    /// <param name="slotCount">The slots so far.</param>
    public static bool PaysForParameters(List<(Expr Value, int Uses)> instances, int slotCount)
    {
        var largest = instances.MaxBy(instance => instance.Value.Size).Value;
        if (largest.Size <= LargestTrivial && (!IsDear(largest) || IsPrecision(largest)))
        {
            return false;
        }

        if (largest.Size > Family.LongestTemplate || instances.DistinctBy(instance => instance.Value.Size).Count() > MostShapes)
        {
            return true;
        }

        double affordable = instances.Sum(instance => (double)instance.Value.Size * instance.Uses) / LeastSaving;
        var (trial, values) = (new OperationGraph(slotCount), new HashSet<int>());
        foreach (var (value, _) in instances)
        {
            values.Add(trial.Add(value));
            if (trial.SlotCount - slotCount > affordable)
            {
                return false;
            }
        }

        return values.Count > 1 || largest.Size > LargestSharedValue;
    }

    /// <summary>For one expression that depends on states. It is stored only if it is of no use to a grid.</summary>
    public static bool PaysForStates(Expr value, int uses, Func<int, bool> isState) =>
        value.Size > (uses > MostUsesOfLarge ? LargestSharedByStates : LargestOfStates)
        || (value.Size > 2 * MostStatesInOneFactor && value.Variables().Count(isState) > MostStatesInOneFactor);

    /// <summary>
    /// For the instances of one statement, which depend on states. Many shapes that are large, or that read what is stored, are a
    /// table, such as an m-array under density dependence. That ties too many states for a grid.
    /// </summary>
    public static bool PaysForTableOfStates(IEnumerable<Expr> instances, int firstStored) => instances
        .DistinctBy(value => value.Size)
        .Where(value => value.Size > LargestOutsideTable || value.Variables().Exists(slot => slot >= firstStored))
        .Skip(MostShapes).Any();

    /// <summary>A law divides by it anyway, and a scale that fed a stored operation could not move with its own series.</summary>
    private static bool IsPrecision(Expr expr) =>
        expr is { Op: Op.Divide, Arguments: [{ IsConstant: true }, var below] } && below.Variables().Count == 1 && !IsDear(below);

    private static bool IsDear(Expr expr) =>
        expr.Op is Op.Divide or Op.Sqrt or Op.Exp or Op.Log or Op.Power or Op.LogGamma or Op.Call
            || Array.Exists(expr.Arguments, IsDear);
}
