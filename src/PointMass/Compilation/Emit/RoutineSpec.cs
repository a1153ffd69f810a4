using PointMass.Data;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Compilation;

/// <summary>
/// How a routine reads one variable. A routine loops over steps, within each over lanes, and within those over rows.
/// </summary>
internal enum Input : byte
{
    /// <summary>One number for the whole call.</summary>
    Uniform,

    /// <summary>One number a step.</summary>
    Step,

    /// <summary>A padded row of numbers for each step, one a lane.</summary>
    Lane,

    /// <summary>As <see cref="Lane"/>, but read at the step's site rather than at the step.</summary>
    SiteLane,

    /// <summary>One number at the step's site, in an array laid out as for <see cref="SiteLane"/>.</summary>
    SiteNumber,

    /// <summary>A padded row of numbers for each step, one for each turn of the innermost loop.</summary>
    Row,

    /// <summary>As <see cref="Row"/>, with the same numbers at every step.</summary>
    RowOfAllSteps,
}

/// <summary>How a routine writes its results.</summary>
internal enum Output : byte
{
    /// <summary>Laid out as <see cref="Input.Lane"/>, in double precision.</summary>
    Doubles,

    /// <summary>
    /// Laid out as <see cref="Input.Lane"/>, in single precision. With rows it is laid out as a table, and a result that is the
    /// same in all rows is written for the first only.
    /// </summary>
    Singles,

    /// <summary>
    /// Log weights at the step's site, in single precision; an impossible one is <see cref="RoutineSpec.Impossible"/>.
    /// </summary>
    Table,

    /// <summary>As <see cref="Table"/>, added to what is there.</summary>
    AddToTable,
}

/// <summary>
/// All that determines a compiled routine. Its arguments are the words named by the constants here, then an address for
/// each input, then one for each output.
/// </summary>
internal sealed record RoutineSpec(Tape Body, Input[] Inputs, Output Output, Precision Precision)
{
    /// <summary>Finite, so that differences of log weights are never NaN.</summary>
    public const float Impossible = -1e30f;

    public const int StepCount = 0;

    /// <summary>The numbers in a padded row.</summary>
    public const int Stride = 1;

    /// <summary>The numbers of a row that are in use.</summary>
    public const int LaneCount = 2;

    /// <summary>The address of each step's site, as 32-bit integers.</summary>
    public const int Sites = 3;

    /// <summary>The numbers from one site's table to the next.</summary>
    public const int TableSize = 4;

    /// <summary>The rows of a table, and the numbers from each to the next.</summary>
    public const int RowCount = 5, RowStride = 6;

    public const int FirstAddress = 7;

    /// <summary>The rows in each turn of the innermost loop, which must divide their number; 0 for no such loop.</summary>
    public int RowsAtOnce { get; init; }

    public int ArgumentCount => FirstAddress + Inputs.Length + Body.Outputs.Length;

    public bool Equals(RoutineSpec? other) =>
        other is not null && Output == other.Output && Precision == other.Precision && RowsAtOnce == other.RowsAtOnce
        && Body.Equals(other.Body) && Inputs.AsSpan().SequenceEqual(other.Inputs);

    public override int GetHashCode() => Body.GetHashCode();
}
