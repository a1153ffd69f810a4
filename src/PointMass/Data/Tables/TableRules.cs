namespace PointMass.Data;

/// <summary>
/// How a table's header and rows of data are found. A run of format 1 or 2 keeps only copies of its files, which must go on
/// giving the values that it was fitted to. Later runs keep the values themselves, so they need no rules of their own.
/// </summary>
internal enum TableRules
{
    /// <summary>From the table as a whole: <see cref="TableHeader"/> and <see cref="TableBody"/>.</summary>
    Current,

    /// <summary>A CSV that PointMass wrote: a header, and then nothing but data.</summary>
    Plain,

    /// <summary>By <see cref="Format1Tables"/>.</summary>
    Format1,

    /// <summary>As <see cref="Current"/>, but one name above <c>1,31</c> and <c>2,45</c> heads decimals.</summary>
    Format2,
}
