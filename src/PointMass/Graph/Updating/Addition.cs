using PointMass.Data;

namespace PointMass.Graph;

/// <summary>Where the fitted places of an axis and the new ones lie once they are merged.</summary>
/// <param name="Extent">The length of the merged axis.</param>
/// <param name="OfOld">The merged place of each fitted one, counted from 0.</param>
/// <param name="OfNew">The same for each new one, or -1 if it is left out.</param>
/// <param name="Labels">What the merged places stand for.</param>
internal sealed record Placement(int Extent, int[] OfOld, int[] OfNew, AxisLabels? Labels = null)
{
    public bool MovesOld => !OfOld.SequenceEqual(Enumerable.Range(0, OfOld.Length));

    /// <summary>Whether the new places include every fitted one.</summary>
    public bool IsWhole => !OfOld.Except(OfNew).Any();

    /// <summary>The new places run on from one place.</summary>
    public static Placement From(int start, int old, int added) =>
        new(Math.Max(old, start + added), [.. Enumerable.Range(0, old)], [.. Enumerable.Range(start, added)]);
}

/// <summary>An array that a run was fitted to, and what the new data have for it.</summary>
internal sealed class Addition
{
    /// <param name="old">The fitted array.</param>
    /// <param name="given">The new one.</param>
    /// <param name="timeAxis">The axis that the model takes time by time, or -1.</param>
    /// <exception cref="InputException">The two are of other kinds or shapes.</exception>
    public Addition(DataArray old, DataArray given, int timeAxis)
    {
        int[] axes = [.. Enumerable.Range(0, old.Dimensions.Length)];
        IsOverTime = axes.Contains(timeAxis);
        Axis = IsOverTime ? timeAxis : axes.Where(axis => old.WholeLabelsOf(axis) is { IsTime: true })
            .Concat(axes.Where(axis => old.Dimensions[axis] != given.Dimensions.ElementAtOrDefault(axis))).FirstOrDefault();
        (Old, New, Placements) = (old, AsFactorIfFitted(Conform(given, old), old), new Placement?[axes.Length]);
    }

    public DataArray Old { get; }

    public DataArray New { get; }

    /// <summary>The axis along which rows are added.</summary>
    public int Axis { get; }

    public bool IsOverTime { get; }

    /// <summary>2 for observations on which nothing depends, 1 for other observed variables, and 0 for plain data.</summary>
    public int Rank { get; init; }

    /// <summary>Whether some loop of the model runs along it.</summary>
    public bool IsStepped { get; init; }

    public bool IsObserved => Rank > 0;

    public (int Old, int New) Rows => (Old.Dimensions[Axis], New.Dimensions[Axis]);

    /// <summary>Of each axis, once it is known.</summary>
    public Placement?[] Placements { get; }

    /// <summary>Of a factor's levels.</summary>
    public Placement? Levels { get; set; }

    /// <summary>How many values the merging gave to places that had none.</summary>
    public int Added { get; private set; }

    /// <summary>The subscripts of the fitted values that it changed or took away.</summary>
    public List<int[]> Revised { get; } = [];

    /// <summary>How many fitted values the new data gave again, changed or not.</summary>
    public int Repeated { get; private set; }

    /// <summary>Files that round differently do not revise each other.</summary>
    public static bool AreSame(double a, double b) => a.Equals(b) || Math.Abs(a - b) < 1e-12 * Math.Abs(a);

    public InputException Refuse(string cause) => new($"{New.Source}: {cause}");

    /// <summary>The new values with a factor's levels numbered as in the merged array.</summary>
    public double[] NewValues() => Recoded(New.Values, Levels?.OfNew);

    /// <summary>Lays the new values over the fitted ones. Every axis must have its placement.</summary>
    public DataArray Merge()
    {
        int[] dimensions = Array.ConvertAll(Placements, placed => placed!.Extent);
        Sheet.RequireWithinLimit((long)Shape.Count(dimensions), New.Source);
        var merged = new Variable(Old.Name, dimensions, 0);
        double[] values = new double[merged.Length], fitted = Recoded(Old.Values, Levels?.OfOld), given = NewValues();
        Array.Fill(values, double.NaN);
        for (int at = 0; at < fitted.Length; at++)
        {
            values[OffsetOf(at, Old.Dimensions, placed => placed.OfOld)] = fitted[at];
        }

        for (int at = 0; at < given.Length; at++)
        {
            if (LongLayout.HasNoRow(given[at]) || OffsetOf(at, New.Dimensions, placed => placed.OfNew) is not (>= 0 and var to))
            {
                continue;
            }

            bool wasKnown = !double.IsNaN(values[to]);
            Repeated += wasKnown ? 1 : 0;
            if (!AreSame(values[to], given[at]))
            {
                (values[to], Added) = (given[at], Added + (wasKnown ? 0 : 1));
                Revised.AddRange(wasKnown ? [merged.SubscriptsOf(to)] : []);
            }
        }

        AxisLabels?[] labels = Array.ConvertAll(Placements, placed => placed!.Labels);
        return new DataArray(Old.Name, dimensions, values, New.Source)
        {
            LabelsOf = labels.ElementAtOrDefault,
            Levels = Levels?.Labels ?? Old.Levels,
        };
    }

    private static double[] Recoded(double[] codes, int[]? places) => places is null ? codes
        : Array.ConvertAll(codes, code => code >= 1 && code <= places.Length ? places[(int)code - 1] + 1 : code);

    private static DataArray AsFactorIfFitted(DataArray given, DataArray old)
    {
        if (old.Levels is not { } levels)
        {
            return given.Levels is null ? given : throw new InputException(
                $"{given.Source}: '{old.Name}' holds labels ({given.Levels}), but it was fitted as plain numbers. Give numbers.");
        }

        // Numbers in place of words are those of the fitted levels.
        bool areCodes = given.Levels is null && !CellText.IsNumber(levels.At(0))
            && Array.TrueForAll(given.Values, code => !(code < 1 || code > levels.Count));
        return areCodes ? given with { Levels = levels } : Factor.Of(given);
    }

    // One time of a matrix may come as a vector, and one time of a vector as a number.
    private DataArray Conform(DataArray given, DataArray old)
    {
        if (given.Dimensions.Length == old.Dimensions.Length)
        {
            return given;
        }

        int[] expected = [.. old.Dimensions];
        expected[Axis] = given.Values.Length / Math.Max(1, old.Values.Length / Math.Max(1, old.Dimensions[Axis]));
        return Shape.Conform(expected, given.Dimensions)
            ? given with { Dimensions = expected, LabelsOf = _ => null }
            : throw new InputException($"{given.Source}: '{old.Name}' is {Shape.Describe(given.Dimensions)}, which cannot "
                + $"continue {Shape.Describe(old.Dimensions)} along its subscript {Axis + 1}.");
    }

    /// <summary>In the merged array; -1 if the element is left out.</summary>
    private int OffsetOf(int at, int[] dimensions, Func<Placement, int[]> side)
    {
        int offset = 0;
        for (int axis = 0, stride = 1; axis < dimensions.Length; stride *= Placements[axis]!.Extent, at /= dimensions[axis++])
        {
            if (side(Placements[axis]!)[at % dimensions[axis]] is not (>= 0 and var place))
            {
                return -1;
            }

            offset += place * stride;
        }

        return offset;
    }
}
