using PointMass.Data;
using PointMass.Language;

namespace PointMass.Graph;

/// <summary>
/// Decides which of a model's families of axes is time: by lags, by the data's times, and by the names of counters and of the
/// ends of loops. Length is the last resort between the axes of one array, since there may be more ages than years.
/// </summary>
internal sealed class TimeChoice(List<AxisFamily> families, NodeGraph graph, IDataSource data, Place model)
{
    /// <summary>Set by <see cref="Choose"/> if it had only their lengths to go by.</summary>
    public string? Warning { get; private set; }

    /// <summary>The families to carry on; none if the model has no loop along an array.</summary>
    /// <exception cref="InputException"><paramref name="along"/> names no loop or axis, or two axes of one array.</exception>
    public List<AxisFamily> Choose(string? along)
    {
        List<AxisFamily> pool = along is null ? Infer() : Named(along);
        bool areAlike = along is not null || pool.TrueForAll(IsCalledTime)
            || pool.DistinctBy(family => family.Length).Count() == 1;
        if (pool.Count > 1 && (!areAlike || pool.Exists(family => pool.Exists(family.Crosses))))
        {
            const string Doubt = "it is not clear which subscript is time";
            Warning = along is null
                ? $"{model}: {Doubt}, so the longest is taken. {Options(pool)}"
                : throw model.Error($"{Doubt}. {Options(pool)}");
        }

        // Series that never meet in a statement go on together if they are as long.
        return pool.MaxBy(family => family.Length) is not { } time ? [] : families.FindAll(family => family == time
            || (family.Length == time.Length && !family.Crosses(time)
                && (pool.Contains(family) || family.IsLagged || family.Ends.Intersect(time.Ends).Any())));
    }

    private static List<AxisFamily> Narrow(List<AxisFamily> pool, Predicate<AxisFamily> test) =>
        pool.Exists(test) ? pool.FindAll(test) : pool;

    private static bool IsCalledTime(AxisFamily family) =>
        family.Uses.Exists(use => use.Loop.Counter is "y" or "tt" || TimeHeading.Is(use.Loop.Counter))
        || family.Ends.Any(end => end is "T" or "TT" or "nT" or "Tmax" or "nt"
            || (end.TrimStart('n', 'N').TrimEnd('s') is { Length: > 1 } counted && TimeHeading.Is(counted)));

    private static bool IsCalledAge(AxisFamily family) => family.Uses.TrueForAll(use => use.Loop.Counter is "a" or "age");

    private List<AxisFamily> Infer()
    {
        var lagged = families.FindAll(family => family.IsLagged && !IsCalledAge(family));
        var called =
            families.FindAll(family => (IsCalledTime(family) || IsDated(family)) && (family.IsLagged || IsObserved(family)));
        List<AxisFamily> best = Narrow(called, lagged.Contains);

        // A lag along observations stays in the running against a name alone, and against a lag that no observation follows.
        List<AxisFamily> pool = best is [] ? (lagged is [] ? families : lagged)
            : best.Exists(family => lagged.Contains(family) && IsObserved(family)) ? best
            : [.. best.Union(lagged.Where(IsObserved))];
        return Narrow(Narrow(pool, IsObserved), IsDated);
    }

    private List<AxisFamily> Named(string along)
    {
        string[] parts = along.Split(['[', ',', ']'], StringSplitOptions.TrimEntries);
        int[] marked = [.. Enumerable.Range(1, parts.Length - 1).Where(at => parts[at] != "")];
        var named = families.FindAll(family => family.Uses.Exists(use => parts.Length == 1
            ? use.Loop.Counter == parts[0]
            : use.Name == parts[0] && marked is [var only] && use.Axis == only - 1));
        return named.Count > 0 ? named : throw model.Error(
            $"--along {Quotation.Of(along)} is neither the counter of a loop nor one subscript of an array. {Options(families)}");
    }

    private string Options(List<AxisFamily> pool) => pool is [] ? "The model has no loop along an array."
        : "Name it with " + string.Join(" or ", pool.Take(6).Select(family =>
        {
            SubscriptUse use = family.Uses.Find(IsObserved) ?? family.Uses[0];
            int rank = Math.Max(use.Axis + 1, graph.Find(use.Name)?.Dimensions.Length ?? 0);
            string axis = $"{use.Name}[{new string(',', use.Axis)}{use.Loop.Counter}{new string(',', rank - use.Axis - 1)}]";
            return $"--along \"{axis}\" ({use.Extent} long)";
        })) + ".";

    private bool IsObserved(AxisFamily family) => family.Uses.Exists(IsObserved);

    private bool IsObserved(SubscriptUse use) =>
        graph.Find(use.Name) is { } variable && DataVariables.IsObserved(graph, variable);

    private bool IsDated(AxisFamily family) =>
        family.Uses.DistinctBy(use => (use.Name, use.Axis))
            .Any(use => DataVariables.LabelsOf(graph, data, use) is { IsTime: true });
}
