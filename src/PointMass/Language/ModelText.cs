namespace PointMass.Language;

/// <summary>The stretch of a file that holds the model.</summary>
/// <param name="Text">The whole file, with any escapes of an R string replaced in place so that offsets still hold.</param>
/// <param name="Start">Where the model starts.</param>
/// <param name="End">Where it ends, at the latest.</param>
/// <param name="IsBareBlock">Whether it is R code in braces, with no <c>model</c> before it and more of the script after
/// it.</param>
internal readonly record struct ModelText(string Text, int Start, int End, bool IsBareBlock)
{
    /// <summary>Whether it is NIMBLE code, in which functions such as <c>pnorm</c> take R's arguments.</summary>
    public bool IsNimble { get; init; }

    /// <summary>Whether it is the R code of a function, which may hold strings and in which line ends count.</summary>
    public bool IsRunCode { get; init; }
}
